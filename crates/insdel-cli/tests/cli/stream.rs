//! Tests of the stream commands.
