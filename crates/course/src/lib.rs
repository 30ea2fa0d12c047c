//! The course's material, apart from any page or engine that shows or runs it.

pub mod data;
