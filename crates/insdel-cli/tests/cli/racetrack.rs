//! Tests of the racetrack commands.
