//! Tests of the words commands.
