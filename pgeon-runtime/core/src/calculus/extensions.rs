//! What a [`Signature`] has beside its fields.
//!
//! Programs may build a signature with a struct literal, so it can get no further field. Its field `code` can hold
//! anything, and holds these extensions.

use super::dialects::Dialects;
use super::signature::Signature;
use crate::intern;
use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

/// Something that a program keeps in [`Signature::code`].
pub type Attachment = &'static (dyn Any + Send + Sync);

/// Dialects beside an attachment.
struct Both {
    dialects: &'static Dialects,
    attachment: Attachment,
}

impl PartialEq for Both {
    fn eq(&self, other: &Self) -> bool {
        self.dialects == other.dialects && std::ptr::addr_eq(self.attachment, other.attachment)
    }
}

impl Eq for Both {}

impl Hash for Both {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::from_ref(self.attachment).addr().hash(state);
    }
}

impl Signature {
    /// The other ways to write its formulas.
    pub fn dialects(&self) -> &'static Dialects {
        static NONE: LazyLock<Dialects> = LazyLock::new(Dialects::default);
        let Some(code) = self.code else { return &NONE };
        match code.downcast_ref::<Both>() {
            Some(both) => both.dialects,
            None => code.downcast_ref().unwrap_or(&NONE),
        }
    }

    /// Gives it these dialects, in place of any that it has.
    pub fn set_dialects(&mut self, dialects: Dialects) {
        self.extend(intern::value(dialects), self.attachment());
    }

    /// What `code` would be without the dialects.
    #[doc(hidden)]
    pub fn attachment(&self) -> Option<Attachment> {
        let code = self.code?;
        match code.downcast_ref::<Both>() {
            Some(both) => Some(both.attachment),
            None if code.is::<Dialects>() => None,
            None => Some(code),
        }
    }

    /// Gives it an attachment, and keeps its dialects.
    #[doc(hidden)]
    pub fn attach(&mut self, attachment: Attachment) {
        self.extend(self.dialects(), Some(attachment));
    }

    fn extend(&mut self, dialects: &'static Dialects, attachment: Option<Attachment>) {
        self.code = match attachment {
            None => Some(dialects),
            Some(attachment) => Some(intern::value(Both { dialects, attachment })),
        };
    }
}
