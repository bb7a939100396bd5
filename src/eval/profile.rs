//! Where evaluation spends its time.

pub struct Profile;
