//! The few operators that draw a page. pdf-writer's spell each byte of a text in up to four, and each number in full,
//! which doubled the time to write and pack a page.

use crate::richtext::Colour;

#[derive(Default)]
pub(super) struct Operators {
    pub bytes: Vec<u8>,
}

impl Operators {
    /// To a thousandth, which is finer than any printer.
    pub fn put(&mut self, numbers: &[f32], operator: &str) -> &mut Self {
        for &number in numbers {
            self.number(number, 3);
        }
        self.bytes.extend(operator.as_bytes());
        self.bytes.push(b'\n');
        self
    }

    /// A matrix scales, so its first four numbers need more places.
    pub fn matrix(&mut self, matrix: [f32; 6], operator: &str) -> &mut Self {
        for &number in &matrix[..4] {
            self.number(number, 7);
        }
        self.put(&matrix[4..], operator)
    }

    pub fn colour(&mut self, colour: Colour, operator: &str) -> &mut Self {
        self.put(&colour.map(|part| f32::from(part) / 255.0), operator)
    }

    /// Of a resource, such as `/F1`.
    pub fn name(&mut self, letters: &str, number: Option<usize>) -> &mut Self {
        self.bytes.push(b'/');
        self.bytes.extend(letters.as_bytes());
        if let Some(number) = number {
            self.digits(number as u64, 1);
        }
        self.bytes.push(b' ');
        self
    }

    pub fn show(&mut self, codes: &[u8]) -> &mut Self {
        self.bytes.push(b'(');
        for &byte in codes {
            match byte {
                b'(' | b')' | b'\\' => self.bytes.extend([b'\\', byte]),
                // A reader would take it for a line feed.
                b'\r' => self.bytes.extend(b"\\r"),
                _ => self.bytes.push(byte),
            }
        }
        self.put(&[], ")Tj")
    }

    fn number(&mut self, number: f32, mut places: u32) {
        let unit = 10u64.pow(places);
        let scaled = (f64::from(number.abs()) * unit as f64 + 0.5) as u64;
        if number < 0.0 && scaled > 0 {
            self.bytes.push(b'-');
        }
        self.digits(scaled / unit, 1);
        let mut fraction = scaled % unit;
        if fraction > 0 {
            while fraction.is_multiple_of(10) {
                fraction /= 10;
                places -= 1;
            }
            self.bytes.push(b'.');
            self.digits(fraction, places);
        }
        self.bytes.push(b' ');
    }

    fn digits(&mut self, number: u64, least: u32) {
        if number >= 10 || least > 1 {
            self.digits(number / 10, least.saturating_sub(1));
        }
        self.bytes.push(b'0' + (number % 10) as u8);
    }
}

#[test]
fn numbers_are_short_and_no_code_ends_its_string() {
    let mut operators = Operators::default();
    operators.put(&[0.0, -0.0001, 12.5, -3.0406, 1000.0, 0.05, f32::NAN], "re").name("F", Some(10)).show(b"\0()\\\r\n");
    assert_eq!(operators.bytes, b"0 0 12.5 -3.041 1000 0.05 0 re\n/F10 (\0\\(\\)\\\\\\r\n)Tj\n");
}
