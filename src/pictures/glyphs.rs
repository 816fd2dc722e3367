//! Bold capitals as outlines, so that a logo looks the same whatever fonts its reader has.

/// The side of the square that every outline fills, from the origin at its top left.
pub const SIDE: f64 = 100.0;

/// The SVG path of a letter of DNA or protein. Holes wind against the outside, so either fill rule leaves them open.
pub fn outline(letter: u8) -> Option<&'static str> {
    Some(match letter {
        b'A' => "M0 100L38 0H62L100 100H77L69 77H31L23 100ZM36.5 61H63.5L50 22Z",
        b'C' => {
            "M100 67C94 88 77 100 52 100C20 100 0 81 0 50C0 19 20 0 52 0C77 0 94 12 100 32L78 37\
             C74 23 65 17 52 17C33 17 22 28 22 50C22 72 33 83 52 83C65 83 74 76 78 62Z"
        }
        b'D' => {
            "M0 0H46C82 0 100 18 100 50C100 82 82 100 46 100H0Z\
             M22 17V83H44C67 83 77 73 77 50C77 27 67 17 44 17Z"
        }
        b'E' => "M0 0H98V17H23V41H91V58H23V83H100V100H0Z",
        b'F' => "M0 0H100V17H24V43H89V60H24V100H0Z",
        b'G' => {
            "M100 46V85C89 94 72 100 53 100C20 100 0 81 0 50C0 19 20 0 53 0C78 0 94 10 99 29L78 34\
             C74 23 66 17 53 17C33 17 22 28 22 50C22 72 33 83 53 83C63 83 72 80 79 75V62H52V46Z"
        }
        b'H' => "M0 0H23V40H77V0H100V100H77V58H23V100H0Z",
        // Without its bars, an I that filled the square would be a block.
        b'I' => "M0 0H100V15H62V85H100V100H0V85H38V15H0Z",
        b'K' => "M0 0H22V43L69 0H98L53 40L100 100H72L37 54L22 67V100H0Z",
        b'L' => "M0 0H24V83H100V100H0Z",
        b'M' => "M0 0H29L50 68L71 0H100V100H81V25L59 100H41L19 25V100H0Z",
        b'N' => "M0 0H23L78 67V0H100V100H77L22 33V100H0Z",
        b'O' => {
            "M50 0C81 0 100 19 100 50C100 81 81 100 50 100C19 100 0 81 0 50C0 19 19 0 50 0Z\
             M50 17C32 17 22 29 22 50C22 71 32 83 50 83C68 83 78 71 78 50C78 29 68 17 50 17Z"
        }
        b'P' => {
            "M0 0H57C86 0 100 11 100 32C100 52 86 63 57 63H23V100H0Z\
             M23 17V46H53C69 46 76 42 76 32C76 21 69 17 53 17Z"
        }
        b'Q' => {
            "M49 0C79 0 97 18 97 47C97 60 93 71 86 79L100 89L88 100L72 89C65 93 58 95 49 95\
             C18 95 0 77 0 47C0 18 18 0 49 0Z\
             M49 16C31 16 21 27 21 47C21 68 31 79 49 79C52 79 54 79 57 78L44 68L55 57L70 68\
             C74 63 76 56 76 47C76 27 66 16 49 16Z"
        }
        b'R' => {
            "M0 0H55C81 0 94 10 94 29C94 44 85 53 68 57L100 100H73L44 59H22V100H0Z\
             M22 17V43H51C65 43 71 39 71 30C71 21 65 17 51 17Z"
        }
        b'S' => {
            "M49 0C78 0 94 10 97 29L74 30C72 21 64 16 49 16C35 16 27 20 27 27C27 34 35 37 54 40\
             C85 46 100 53 100 70C100 89 82 100 51 100C20 100 3 89 0 68L23 66C25 78 35 84 51 84\
             C68 84 76 79 76 71C76 64 68 61 47 57C18 51 4 44 4 28C4 10 21 0 49 0Z"
        }
        b'T' => "M0 0H100V15H62V100H38V15H0Z",
        b'U' => "M0 0H23V58C23 75 32 83 50 83C68 83 77 75 77 58V0H100V59C100 86 83 100 50 100C17 100 0 86 0 59Z",
        b'V' => "M0 0H24L50 75L76 0H100L62 100H38Z",
        b'W' => "M0 0H18L29 67L41 0H59L71 67L82 0H100L81 100H62L50 31L38 100H19Z",
        b'Y' => "M0 0H26L50 40L74 0H100L61.5 59V100H38.5V59Z",
        _ => return None,
    })
}
