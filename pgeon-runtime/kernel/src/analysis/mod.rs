//! What can be seen of rules by looking at them. Each test is a sufficient condition for some inference to be sound.

pub mod contexts;
pub mod individuals;
pub mod labels;
pub mod patterns;
