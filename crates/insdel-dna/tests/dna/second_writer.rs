//! A writer that follows docs/dna-format.md line by line, and shares no code with the real one but
//! the file's hash.

use xxhash_rust::xxh3::xxh3_128;

#[derive(Clone, Copy)]
pub struct Writer {
    pub n: usize,
    pub message_len: usize,
    /// The longest run, the GC limit in percent and its window, each 0 for none.
    pub rules: [usize; 3],
    pub tag: u64,
    pub parity: usize,
    pub headers: usize,
    /// In version 2, that of the block.
    pub id: Option<u32>,
}

fn mix(mut z: u64) -> u64 {
    z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

/// Logarithms and powers in GF(2^16), for elements numbered in the Cantor basis.
fn field() -> (Vec<usize>, Vec<usize>) {
    const BASIS: [usize; 16] = [
        0x0001, 0xACCA, 0x3C0E, 0x163E, 0xC582, 0xED2E, 0x914C, 0x4012, 0x6C98, 0x10D8, 0x6A72,
        0xB900, 0xFDB8, 0xFB34, 0xFF38, 0x991E,
    ];
    let mut number = vec![0; 1 << 16];
    for value in 0..1 << 16 {
        number[(0..16).fold(0, |sum, bit| sum ^ ((value >> bit & 1) * BASIS[bit]))] = value;
    }
    let (mut log, mut exp, mut power) = (vec![0; 1 << 16], Vec::new(), 1);
    for exponent in 0..65_535 {
        log[number[power]] = exponent;
        exp.push(number[power]);
        power = (power << 1) ^ ((power >> 15) * 0x1002D);
    }
    (log, exp)
}

impl Writer {
    /// Walks the tree from `root`. `pick` chooses among the children, given the bits used so far.
    fn walk(
        &self,
        root: u64,
        pick: impl Fn(usize, &[usize], usize) -> Option<usize>,
    ) -> Option<Vec<usize>> {
        let (n, k, [run, gc, window]) = (self.n, 8 * self.message_len, self.rules);
        let rules = ((window << 32 | gc << 24 | run << 16) as u64) + (self.tag << 8) + root;
        let mut h = mix(mix((n << 32 | k) as u64).wrapping_add(rules));
        let (tail, span) = ((5 * (2 * n - k)).isqrt() / 2, if window == 0 { n } else { window });
        let (mut word, mut used) = (Vec::new(), 0);
        for i in 0..n {
            let is_allowed = |&s: &usize| {
                let is_gc = |base: usize| base == 1 || base == 2;
                let kin = word[i.saturating_sub(span - 1)..]
                    .iter()
                    .filter(|&&base| is_gc(base) == is_gc(s));
                (run == 0 || !word.ends_with(&vec![s; run]))
                    && (gc == 0 || kin.count() < gc * span / 100)
            };
            let allowed: Vec<usize> = (0..4).filter(is_allowed).collect();
            let b = (k.min((k * (i + 1)).div_ceil(n - tail)) - used)
                .min(allowed.len().ilog2() as usize);
            let offset = (((h >> 32) * allowed.len() as u64) >> 32) as usize;
            let children: Vec<usize> =
                (0..1 << b).map(|u| allowed[(offset + u) % allowed.len()]).collect();
            word.push(pick(i, &children, used)?);
            h = mix(h.wrapping_add(0x9E37_79B9_7F4A_7C15u64.wrapping_mul(word[i] as u64 + 1)));
            used += b;
        }
        (used == k).then_some(word)
    }

    pub fn strand(&self, index: usize, row: &[u8]) -> String {
        let mut message = [&index.to_le_bytes()[..2 + self.message_len % 2], row].concat();
        if let Some(id) = self.id {
            let (masked, mut rest) =
                (id ^ mix(index.min(65_520) as u64) as u32, message.into_iter());
            let byte = |at: usize| match (0..4).find(|j| at == 4 + j * (self.message_len - 5) / 3) {
                Some(j) => (masked >> (8 * j)) as u8,
                None => rest.next().unwrap(),
            };
            message = (0..self.message_len).map(byte).collect();
        }
        let bit =
            |at: usize| message.get(at / 8).map_or(0, |byte| usize::from(byte >> (at % 8) & 1));
        let from_root = |root| {
            let word = self.walk(root, |_, children, used| {
                Some(children[(bit(used) + 2 * bit(used + 1)) % children.len()])
            })?;
            let spells = |earlier| {
                self.walk(earlier, |i, children, _| children.contains(&word[i]).then_some(word[i]))
            };
            (0..root).all(|earlier| spells(earlier).is_none()).then_some(word)
        };
        (0..16)
            .find_map(from_root)
            .unwrap()
            .iter()
            .map(|&base| ['A', 'C', 'G', 'T'][base])
            .collect()
    }

    fn row_len(&self) -> usize {
        self.message_len - 2 - self.message_len % 2 - self.id.map_or(0, |_| 4)
    }

    /// Every strand of the block that holds `content`.
    pub fn block(&self, content: &[u8]) -> Vec<String> {
        self.strands(
            content,
            0..self.headers + (content.len() + 24).div_ceil(self.row_len()) + self.parity,
        )
    }

    /// The same for `file` in so many `blocks` of version 2.
    pub fn file(&self, file: &[u8], name: &[u8], blocks: usize) -> Vec<String> {
        let block = |b: usize| {
            let slice = &file[b * file.len() / blocks..(b + 1) * file.len() / blocks];
            let trailer = trailer(name, xxh3_128(file), file.len() as u64, [blocks, b]);
            Self { id: self.id.map(|id| id + b as u32), ..*self }.block(&[slice, &trailer].concat())
        };
        (0..blocks).flat_map(block).collect()
    }

    /// The strands with these numbers, counting the headers, then the data, then the parity.
    pub fn strands(&self, content: &[u8], numbers: impl Iterator<Item = usize>) -> Vec<String> {
        let (index_len, p) = (2 + self.message_len % 2, self.parity);
        let (row_len, hash) = (self.row_len(), xxh3_128(content).to_le_bytes());
        let mut data = [&(content.len() as u64).to_le_bytes(), content, &hash].concat();
        data.resize(data.len().next_multiple_of(row_len), 0);
        let rows: Vec<&[u8]> = data.chunks(row_len).collect();
        let (k, (log, exp)) = (rows.len(), field());
        let (version, count_len) = if self.id.is_some() { (2, 2) } else { (1, 3) };
        let first = [16 * version + self.headers as u8 - 1];
        let mut header =
            [&first, &k.to_le_bytes()[..count_len], &p.to_le_bytes()[..count_len], &hash[1..]]
                .concat();
        header.resize(row_len, 0);

        let groups = k.max(p).div_ceil(32_767);
        let parity_row = |number: usize| {
            let (group, j) = (number % groups, number / groups);
            let c = (p - group).div_ceil(groups).next_power_of_two();
            let log_product =
                |x: usize| (0..c).filter(|&m| m != j).map(|m| log[x ^ m]).sum::<usize>() % 65_535;
            let (mut sum, log_divisor) = (vec![0; row_len], log_product(j));
            for (i, row) in rows.iter().skip(group).step_by(groups).enumerate() {
                let log_weight = log_product(c + i) + 65_535 - log_divisor;
                for (block, sum) in row.chunks(64).zip(sum.chunks_mut(64)) {
                    let half = block.len() / 2;
                    for at in 0..half {
                        let symbol = usize::from(block[at]) + 256 * usize::from(block[half + at]);
                        let term =
                            if symbol == 0 { 0 } else { exp[(log[symbol] + log_weight) % 65_535] };
                        sum[at] ^= term as u8;
                        sum[half + at] ^= (term >> 8) as u8;
                    }
                }
            }
            sum
        };
        let strand = |number: usize| match number.checked_sub(self.headers) {
            None => self.strand((1 << (8 * index_len)) - 16 + number, &header),
            Some(row) if row < k => self.strand(p + row, rows[row]),
            Some(row) => self.strand(row - k, &parity_row(row - k)),
        };
        numbers.map(strand).collect()
    }

    /// Header strands whose row starts so.
    pub fn headers(&self, start: &[u8]) -> Vec<String> {
        let (mut row, first) = (start.to_vec(), (1 << (8 * (2 + self.message_len % 2))) - 16);
        row.resize(self.row_len(), 0);
        (first..first + 8).map(|index| self.strand(index, &row)).collect()
    }
}

pub fn trailer(name: &[u8], hash: u128, len: u64, [blocks, number]: [usize; 2]) -> Vec<u8> {
    let [blocks, number] = [blocks, number].map(|count| (count as u16).to_le_bytes());
    [name, &hash.to_le_bytes(), &len.to_le_bytes(), &blocks, &number, &[name.len() as u8]].concat()
}
