//! The three uses of a random or recorded process.

/// What a process stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Fading,
    Harvest,
    Price,
}

impl Role {
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Fading => "fading",
            Self::Harvest => "harvest",
            Self::Price => "price",
        }
    }
}
