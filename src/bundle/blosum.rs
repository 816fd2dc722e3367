//! The pairs of different amino acids that score above zero in BLOSUM62 (Henikoff and Henikoff, 1992).

pub(crate) const POSITIVE_PAIRS: [&[u8; 2]; 21] = [
    b"AS", b"DE", b"DN", b"EK", b"EQ", b"FW", b"FY", b"HN", b"HY", b"IL", b"IM", b"IV", b"KQ", b"KR", b"LM", b"LV",
    b"MV", b"NS", b"QR", b"ST", b"WY",
];
