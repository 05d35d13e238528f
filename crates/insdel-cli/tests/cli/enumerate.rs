//! Tests of the enumerate commands.
