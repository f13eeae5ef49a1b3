//! Documents and spreadsheets, out and in.
