//! The tests of `seq-files`.

mod damage;
mod lines;
mod many;
mod specimens;
mod support;
mod words;
mod writing;
