//! Reads a list of rows whose size is not known beforehand.

use futures_util::{Stream, TryStreamExt};

/// A page or a question ends with the item that brings it above this size.
pub(crate) const PAGE_BYTES: usize = 16 << 20;

/// The first rows of a list.
pub(crate) struct Rows<T> {
    pub rows: Vec<T>,
    /// Whether some were left out for their size.
    pub is_cut: bool,
}

/// Keeps rows until they fill a page. The others are read too, so that the connection is free for the next call.
pub(super) async fn page_of<T>(
    mut stream: impl Stream<Item = sqlx::Result<T>> + Unpin,
    size: fn(&T) -> usize,
) -> sqlx::Result<Rows<T>> {
    let mut page = Rows { rows: Vec::new(), is_cut: false };
    let mut bytes = 0;
    while let Some(row) = stream.try_next().await? {
        page.is_cut = bytes > PAGE_BYTES;
        if !page.is_cut {
            bytes += size(&row);
            page.rows.push(row);
        }
    }
    Ok(page)
}
