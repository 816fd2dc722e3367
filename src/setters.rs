//! The macro behind the builder methods of every type of options.

/// Writes a method for each listed field, which takes the options, sets the field and returns them.
///
/// A field that is an `Option` is set from a plain value or from an `Option` of one.
macro_rules! setters {
    ($($(#[$doc:meta])+ $field:ident: $type:ty,)*) => {$(
        $(#[$doc])+
        #[must_use]
        pub fn $field(mut self, $field: $type) -> Self {
            self.$field = $field.into();
            self
        }
    )*};
}

pub(crate) use setters;
