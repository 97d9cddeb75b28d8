//! The text of a certificate. What comes out of here are lines, and terms that are well-typed.

mod binders;
mod declarations;
mod line;
mod reader;

pub use declarations::Declarations;
pub use line::Line;
pub use reader::Reader;
