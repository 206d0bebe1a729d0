//! Deletes sessions.

use std::time::Duration;

use crate::clock::now;
use crate::error::Result;
use crate::named::Named;
use crate::server::session::runtime::Service;
use crate::server::wire::Status;

impl Service {
    pub async fn delete(&self, id: &str) -> Result<()> {
        let found = self.store.delete_session(id).await?;
        let missing = self.forget(id);
        if !found {
            return Err(missing);
        }
        tracing::info!(session = id, "deleted");
        Ok(())
    }

    /// Deletes the sessions of this `status` that have not changed for `age`, and counts them.
    pub async fn delete_old(&self, status: Status, age: Duration) -> Result<u64> {
        let before = now().saturating_sub(age.as_millis() as i64);
        let mut count = 0;
        while let Some(id) = self.store.delete_old(status.name(), before).await? {
            self.forget(&id);
            count += 1;
        }
        Ok(count)
    }
}
