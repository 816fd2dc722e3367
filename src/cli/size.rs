//! Sizes as users write them.

/// Reads a number of bytes such as `512`, `256M` or `1.5G`, in powers of 1024.
pub fn parse_size(written: &str) -> Result<u64, String> {
    let upper = written.trim().to_ascii_uppercase();
    let upper = upper.strip_suffix("IB").or(upper.strip_suffix('B')).unwrap_or(&upper);
    let power = upper.chars().last().and_then(|unit| "KMGT".find(unit)).map_or(0, |place| place + 1);
    let number = upper[..upper.len() - power.min(1)]
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && *number >= 0.0);
    number
        .map(|number| (number * 1024f64.powi(power as i32)) as u64)
        .ok_or_else(|| "this is not a size like 256M or 8G".to_owned())
}
