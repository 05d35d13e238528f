//! Graphs and designs against edge-by-edge versions of the paper's definitions.

mod codes;
mod graphs;
mod methods;
mod oracle;
