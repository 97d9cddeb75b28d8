//! The ways to search. An engine is a policy over the parts of [`branch`]: what to try next, and what to learn.
//!
//! Programs use `pgeon-runtime`, which has the parts of this crate that are meant for them.

// What the engines share is there even if none of them is.
#![cfg_attr(
    not(all(feature = "clausal", feature = "models", feature = "search", feature = "unification")),
    allow(dead_code, unused_imports)
)]

// Each module uses only those of the groups above its own.
pub mod countermodel;
mod engine;
mod found;
pub mod program;

pub mod scheduler;
mod settings;

pub mod options;

pub mod branch;

pub mod declared_model;
pub mod plan;
mod schematic;

#[cfg(feature = "learning")]
mod game;
#[cfg(feature = "learning")]
mod learning;
#[cfg_attr(not(feature = "models"), path = "no_models.rs")]
pub mod models;
#[cfg(feature = "search")]
mod search;
#[cfg(feature = "unification")]
mod unification;

#[cfg(feature = "learning")]
mod instances;

#[cfg(feature = "clausal")]
mod clausal;

pub mod links;

pub mod compiled;

pub use found::Found;
