//! A suite as files.

use super::folder::Update;
use super::manifest::{self, manifest_file, model_file, script_file};
use super::{Case, Suite};
use crate::{Budget, Error};
use std::path::Path;

impl Suite {
    /// Writes `NAME.smt2` for each case, `NAME.model` where it has a model, and `manifest.json`.
    /// Returns the number of cases.
    ///
    /// The folder is made if need be. A file that would not change is left untouched, and after an
    /// error the whole folder is as it was. A `manifest.json` that lists no suite is somebody
    /// else's file, and an error.
    ///
    /// ```
    /// # use epad_runtime::families::{Family, Suite};
    /// # let temporary = tempfile::tempdir().unwrap();
    /// # let folder = temporary.path();
    /// assert_eq!(Suite::new("demo").add(Family::ladder(2..=3)).write_to(folder)?, 2);
    /// assert!(folder.join("ladder-3.smt2").exists() && folder.join("manifest.json").exists());
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn write_to(&self, folder: impl AsRef<Path>) -> Result<usize, Error> {
        self.write_to_with(folder, &Budget::new())
    }

    /// Writes within a budget, which reports progress and can stop the work between two cases.
    pub fn write_to_with(&self, folder: impl AsRef<Path>, budget: &Budget) -> Result<usize, Error> {
        manifest::require_replaceable(&folder.as_ref().join(manifest_file(self)))?;
        let mut update = Update::of(folder.as_ref());
        let count = self.stage(&mut update, budget, &mut |_, _| Ok(()))?;
        update.commit()?;
        Ok(count)
    }

    /// `also` may add files for each case.
    pub(super) fn stage(
        &self,
        update: &mut Update,
        budget: &Budget,
        also: &mut dyn FnMut(&mut Update, &Case) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let (plans, meter) = (self.plans()?, budget.start());
        let total = Some(plans.len() as u64);
        let mut entries = Vec::with_capacity(plans.len());
        meter.report("generating", 0, total);
        for plan in plans {
            let case = self.make(plan)?;
            meter.tick(case.smtlib().len())?;
            let model = case
                .model()
                .map(|model| self.writer(&case).model(model))
                .transpose()?;
            update.set(script_file(case.name()), Some(case.smtlib()))?;
            update.set(model_file(case.name()), model.as_deref())?;
            also(update, &case)?;
            entries.push(manifest::entry(self, &case));
            meter.report("generating", entries.len() as u64, total);
        }
        update.set(
            manifest_file(self),
            Some(&manifest::manifest(self, &entries)),
        )?;
        Ok(entries.len())
    }
}
