//! Following a word down the tree, symbol by symbol.

use crate::TreeCode;
use crate::tree::{Level, Node, Tree};

/// Reads words of one code without repairing them. A caller who guesses at a word, as by a vote among
/// its reads, learns within a few symbols that a guess is wrong, and can go back to any [`Prefix`].
///
/// ```
/// use tree_code::{Code, TreeCode, bits_from_bytes};
///
/// let code = TreeCode::new(20, 8, 4)?;
/// let word = code.encode(&bits_from_bytes(b"A"))?;
/// let walker = code.walker();
/// let mut prefix = walker.root(0);
/// assert!(word.iter().all(|&symbol| walker.step(&mut prefix, symbol).is_some()));
/// assert!(walker.is_whole(&prefix));
/// # Ok::<(), tree_code::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Walker {
    tree: Tree,
    levels: Vec<Level>,
}

/// The first symbols of a codeword.
#[derive(Clone, Copy, Debug)]
pub struct Prefix {
    node: Node,
    symbols: usize,
}

impl Prefix {
    /// Its symbols.
    #[inline(always)]
    pub fn symbols(&self) -> usize {
        self.symbols
    }

    /// A hash of its code, its root and its symbols.
    #[inline(always)]
    pub fn hash(&self) -> u64 {
        self.node.hash
    }

    /// The message bits that they hold.
    #[inline(always)]
    pub fn bits(&self) -> usize {
        self.node.used.into()
    }
}

impl TreeCode {
    /// The walker of this code. It knows nothing of motifs.
    pub fn walker(&self) -> Walker {
        Walker { tree: self.tree, levels: self.tree.levels().collect() }
    }
}

impl Walker {
    /// The roots from which words are spelt. Most messages take the first.
    pub fn roots(&self) -> usize {
        self.tree.roots()
    }

    /// The empty prefix at `root`.
    #[inline(always)]
    pub fn root(&self, root: usize) -> Prefix {
        self.root_with_tag(root, self.tree.tag)
    }

    /// The same in the code with another `tag`, which this walker follows as well.
    #[inline(always)]
    pub fn root_with_tag(&self, root: usize, tag: u8) -> Prefix {
        let mut tree = self.tree;
        tree.tag = tag;
        Prefix { node: tree.root(root), symbols: 0 }
    }

    /// Appends `symbol`, and returns the message bits that it carries, the first one lowest. If no
    /// codeword goes on so, `prefix` stays as it is.
    #[inline(always)]
    pub fn step(&self, prefix: &mut Prefix, symbol: u8) -> Option<u8> {
        let fork = self.tree.fork(&prefix.node, *self.levels.get(prefix.symbols)?);
        let value = fork.value(symbol)?;
        prefix.node = self.tree.child(&prefix.node, symbol, fork.bits);
        prefix.symbols += 1;
        Some(value)
    }

    /// Whether `prefix` is a whole word, and holds a whole message.
    #[inline(always)]
    pub fn is_whole(&self, prefix: &Prefix) -> bool {
        prefix.symbols == self.tree.n && prefix.bits() == self.tree.m
    }
}
