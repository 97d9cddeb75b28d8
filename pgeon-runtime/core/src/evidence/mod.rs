//! What a proof, an open branch and a model are, and the one recorder that every engine writes its steps to.

mod certificate;
mod kripke;
mod open;
mod proof;
mod recorder;
mod structure;

pub use certificate::{
    CERTIFICATE_HEADER, CERTIFICATE_VERSION, NEWEST_CERTIFICATE_VERSION, write_certificate, write_model,
};
pub use kripke::{Kripke, Table, World};
pub use open::{Edge, OpenBranch};
pub use proof::{Block, Conclusion, Derivation, Derived, Entry, Proof, Reason, Refutation, Step};
pub use recorder::{GLOBAL, Recorder, StepId};
pub use structure::{HOLE, Relation, Set, Structure, Tuple, tuples};
