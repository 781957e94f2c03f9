//! A drawing's names and notes: code pages, escapes and formatting.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

/// The upper halves of the DOS code pages that `encoding_rs` lacks.
const DOS_437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const DOS_850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const DOS_852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";

#[derive(Clone, Copy)]
enum CodePage {
    Known(&'static Encoding),
    Dos(&'static str),
}

pub(super) struct Decoder {
    page: CodePage,
    /// Since AutoCAD 2007. The code page is then only a fallback.
    pub is_utf8: bool,
    /// Some programs write it whatever they declare.
    may_be_utf8: bool,
}

impl Decoder {
    /// `may_be_utf8` if the whole file can be read as that.
    pub fn new(may_be_utf8: bool) -> Self {
        Self { page: CodePage::Known(WINDOWS_1252), is_utf8: false, may_be_utf8 }
    }

    pub fn needs_its_page(&self) -> bool {
        !self.is_utf8 && !self.may_be_utf8
    }

    /// Two bytes of an Asian page can pass for one letter of another script, but its own take three in UTF-8.
    fn is_meant(&self, utf8: &str) -> bool {
        let is_asian = matches!(self.page, CodePage::Known(encoding) if !encoding.is_single_byte());
        self.is_utf8 || self.may_be_utf8 && (!is_asian || utf8.chars().any(|letter| letter.len_utf8() > 2))
    }

    /// Takes a `$DWGCODEPAGE`, such as `ANSI_1251`. False if it is not known.
    pub fn use_code_page(&mut self, name: &[u8]) -> bool {
        let name = String::from_utf8_lossy(name).trim().to_ascii_lowercase();
        let labelled = |label: &str| Encoding::for_label_no_replacement(label.as_bytes()).map(CodePage::Known);
        let page = match name.trim_start_matches("ansi").trim_start_matches("dos").trim_start_matches('_') {
            "437" => Some(CodePage::Dos(DOS_437)),
            "850" => Some(CodePage::Dos(DOS_850)),
            "852" => Some(CodePage::Dos(DOS_852)),
            "866" => labelled("866"),
            "932" => Some(CodePage::Known(SHIFT_JIS)),
            "936" => Some(CodePage::Known(GBK)),
            "949" => Some(CodePage::Known(EUC_KR)),
            "950" => Some(CodePage::Known(BIG5)),
            number => labelled(&format!("windows-{number}")).or_else(|| labelled(&name)),
        };
        self.page = page.unwrap_or(self.page);
        page.is_some()
    }

    pub fn decode(&self, bytes: &[u8]) -> String {
        let text = match (std::str::from_utf8(bytes), self.page) {
            (Ok(text), _) if self.is_meant(text) => text.to_owned(),
            (_, CodePage::Known(encoding)) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            (_, CodePage::Dos(upper)) => {
                let high = |byte: u8| upper.chars().nth(usize::from(byte.checked_sub(128)?));
                bytes.iter().map(|byte| high(*byte).unwrap_or(char::from(*byte))).collect()
            }
        };
        if text.contains('\\') { unescaped(&text) } else { text }
    }
}

/// Characters outside the code page are written `\U+00E4`, or `\M+18ABF` with the number of an Asian page.
fn unescaped(text: &str) -> String {
    let code = |digits: Option<&str>| u16::from_str_radix(digits?, 16).ok();
    let escape = |part: &str| match part.as_bytes() {
        [b'U' | b'u', b'+', ..] => Some((char::from_u32(code(part.get(2..6))?.into())?.to_string(), 6)),
        [b'M' | b'm', b'+', page @ b'1'..=b'5', ..] => {
            let encoding = [SHIFT_JIS, BIG5, EUC_KR, EUC_KR, GBK][usize::from(page - b'1')];
            Some((encoding.decode_without_bom_handling(&code(part.get(3..7))?.to_be_bytes()).0.into_owned(), 7))
        }
        _ => None,
    };
    let mut parts = text.split('\\');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (meant, length) = escape(part).unwrap_or(("\\".to_owned(), 0));
        plain.extend([&meant, &part[length..]]);
    }
    plain
}

/// An MTEXT's words without their fonts, colours and braces.
pub(super) fn unformatted(text: &str) -> String {
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        match character {
            '{' | '}' => {}
            '\\' => match characters.next() {
                Some('P' | 'N' | 'X') => plain.push('\n'),
                Some('~') => plain.push(' '),
                Some(literal @ ('\\' | '{' | '}')) => plain.push(literal),
                Some('L' | 'l' | 'O' | 'o' | 'K' | 'k') | None => {}
                Some(_) => characters.by_ref().take_while(|next| *next != ';').for_each(drop),
            },
            _ => plain.push(character),
        }
    }
    plain.replace("^J", "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dos_pages_and_escapes_give_the_letters_meant() {
        let mut decoder = Decoder::new(false);
        assert!(decoder.use_code_page(b"dos850"));
        assert_eq!(decoder.decode(b"W\x84nde \\U+0416 \\M+18ABF \\U+12"), "Wände Ж 漢 \\U+12");
        assert!(!decoder.use_code_page(b"ANSI_9"));
    }

    #[test]
    fn formatting_is_dropped_from_a_note() {
        assert_eq!(unformatted(r"\A1;{\fArial|b1;number}=\C3;12\P\Lv0\l=1"), "number=12\nv0=1");
    }
}
