//! Binary data as printable lines.

const LINE: usize = 80;

/// Two digits a byte.
pub(super) fn hex(bytes: &[u8], out: &mut Vec<u8>) {
    let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value & 15)];
    for (number, line) in bytes.chunks(LINE / 2).enumerate() {
        out.extend((number > 0).then_some(b'\n'));
        out.extend(line.iter().flat_map(|&byte| [digit(byte >> 4), digit(byte)]));
    }
}

/// ASCII85, with its end mark. Later lines start with a space, so that none looks like a comment to a spooler.
pub(super) fn base85(bytes: &[u8], out: &mut Vec<u8>) {
    for (number, group) in bytes.chunks(4).enumerate() {
        if number > 0 && number % (LINE / 5) == 0 {
            out.extend(b"\n ");
        }
        let value = u32::from_be_bytes(std::array::from_fn(|at| group.get(at).copied().unwrap_or(0)));
        let digits = [4, 3, 2, 1, 0].map(|place| b'!' + (value / 85_u32.pow(place) % 85) as u8);
        out.extend(if group == [0; 4] { b"z" } else { &digits[..=group.len()] });
    }
    out.extend(b"~>");
}

#[cfg(test)]
mod tests {
    #[test]
    fn groups_of_any_length_are_coded() {
        let mut text = Vec::new();
        super::base85(b"Man \0\0\0\0\0.", &mut text);
        assert_eq!(text, b"9jqo^z!%n~>");
    }
}
