//! The token, as the server and its clients are given it.

use crate::error::{Code, Result};

/// `None` for an empty one. Clients do not agree on how to send anything but ASCII in a header.
pub(crate) fn read_token(given: Option<&str>) -> Result<Option<String>> {
    let Some(token) = given.map(str::trim).filter(|token| !token.is_empty()) else { return Ok(None) };
    if !token.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') {
        let detail = "--token or WFALEARN_TOKEN: a token goes in an HTTP header, so it must be printable ASCII";
        return Err(Code::InvalidRequest.because(detail));
    }
    Ok(Some(token.into()))
}
