//! Places in the catalog's tables. Each table has its own type, so that two cannot be mixed up.

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            pub fn at(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids!(
    DrugId,
    FormularyId,
    PlanId,
    ListingId,
    TermsId,
    TierId,
    RecordId,
    FileId
);
