//! Tests of the design commands.
