//! Tests of the real binary, over real sockets and databases.
//!
//! Those that need PostgreSQL or another tool are ignored unless asked for; `.ci/run` runs them all.

#![cfg(all(unix, feature = "server"))]

/// Makes one test for each database from a function that takes one.
macro_rules! on_both {
    ($(fn $name:ident($database:ident) $body:block)*) => {$(
        mod $name {
            use super::*;

            fn run($database: &Database) $body

            #[test]
            fn sqlite() {
                run(&Database::sqlite());
            }

            #[test]
            #[ignore = "needs PostgreSQL"]
            fn postgres() {
                run(&Database::postgres());
            }
        }
    )*};
}

mod access;
mod auto;
mod automata;
mod checksums;
mod cli;
mod crashes;
mod databases;
mod efforts;
mod evidence;
mod frames;
mod limits;
mod links;
mod machines;
mod noise;
mod proportion;
mod proxies;
mod replicas;
mod runaways;
mod samples;
mod sessions;
mod sockets;
mod support;
mod systems;
mod teachers;
mod tools;
mod unsteady;
mod upgraded_kinds;
mod upgrades;
