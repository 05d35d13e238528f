//! What must hold for every entry of the catalog.

mod specs;
