//! The operations on terms and clauses, held against their textbook definitions on random inputs with a fixed seed.

mod trees;

mod index;
mod order;
mod subsume;
mod unify;
