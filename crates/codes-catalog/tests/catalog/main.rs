//! What must hold for every entry of the catalog.

mod known_answers;
mod specs;
mod sweeps;
