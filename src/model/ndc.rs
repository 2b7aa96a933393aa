//! National Drug Codes, which are written in several ways.

use super::text::is_digits;

// The digits in each segment of a full NDC.
const LABELER_DIGITS: usize = 5;
const PRODUCT_DIGITS: usize = 4;
const PACKAGE_DIGITS: usize = 2;
const FULL_NDC_DIGITS: usize = LABELER_DIGITS + PRODUCT_DIGITS + PACKAGE_DIGITS;
/// On a label, one segment lacks its leading zero.
const SHORT_NDC_DIGITS: usize = FULL_NDC_DIGITS - 1;
const SEGMENT_STARTS: [usize; 3] = [0, LABELER_DIGITS, LABELER_DIGITS + PRODUCT_DIGITS];

/// The 11-digit forms that an NDC can stand for. Ten bare digits have three, because the
/// dashes that tell which segment is short are gone.
pub fn ndc_candidates(text: &str) -> Vec<String> {
    let segments: Vec<&str> = text.split('-').collect();
    if !segments.iter().all(|segment| is_digits(segment)) {
        return Vec::new();
    }
    let digits: usize = segments.iter().map(|segment| segment.len()).sum();
    match (segments.as_slice(), digits) {
        ([bare], FULL_NDC_DIGITS) => vec![(*bare).to_owned()],
        ([bare], SHORT_NDC_DIGITS) => SEGMENT_STARTS
            .map(|at| format!("{}0{}", &bare[..at], &bare[at..]))
            .to_vec(),
        ([labeler, product, package], SHORT_NDC_DIGITS | FULL_NDC_DIGITS)
            if labeler.len() <= LABELER_DIGITS
                && product.len() <= PRODUCT_DIGITS
                && package.len() <= PACKAGE_DIGITS =>
        {
            vec![format!(
                "{labeler:0>LABELER_DIGITS$}{product:0>PRODUCT_DIGITS$}{package:0>PACKAGE_DIGITS$}"
            )]
        }
        _ => Vec::new(),
    }
}
