//! Drives the program from this repository's own tests, benchmarks and examples.
//! It is no part of the library's interface, and changes without notice.

use std::path::Path;

use anyhow::Result;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;

use crate::settings::Store;
use crate::tui::Headless;

/// The explorer, drawing to memory.
pub struct Explorer(Headless);

impl Explorer {
    /// `arguments` are as on the command line. Settings are kept in `home`, or nowhere.
    pub fn start(
        arguments: &[&str],
        home: Option<&Path>,
        (width, height): (u16, u16),
    ) -> Result<Explorer> {
        let store = home.map(Store::within).unwrap_or_default();
        let (mut launch, sources) = crate::cli::prepare_explorer(arguments, store)?;
        // What is drawn must not depend on the caller's NO_COLOR.
        launch.forbids_color = false;
        let headless = Headless::start(launch, sources, width, height)?;
        Ok(Explorer(headless))
    }

    /// Handles one event and draws the next frame.
    pub fn send(&mut self, event: Event) -> Result<()> {
        self.0.send(event)
    }

    pub fn press(&mut self, code: KeyCode, modifiers: KeyModifiers) -> Result<()> {
        self.send(Event::Key(KeyEvent::new(code, modifiers)))
    }

    pub fn type_text(&mut self, text: &str) -> Result<()> {
        for letter in text.chars() {
            self.press(KeyCode::Char(letter), KeyModifiers::NONE)?;
        }
        Ok(())
    }

    pub fn screen(&self) -> &Buffer {
        &self.0.screen
    }

    pub fn clipboard(&self) -> Option<&str> {
        self.0.clipboard.as_deref()
    }

    pub fn has_quit(&self) -> bool {
        self.0.has_quit
    }
}

/// Many searches of one load, as `formulary search` would answer them.
pub struct Lookup {
    catalog: crate::model::Catalog,
    index: crate::search::Index,
}

impl Lookup {
    pub fn open(path: &Path) -> Result<Lookup> {
        let catalog = crate::load::load(
            &[crate::load::Input::Path(path.into())],
            &Default::default(),
            &Default::default(),
        )?
        .catalog;
        Ok(Lookup {
            index: crate::search::Index::build(&catalog, crate::search::Searches::Many)?,
            catalog,
        })
    }

    /// Each drug's name, with what it was read as.
    pub fn readings(&self) -> Vec<DrugReading<'_>> {
        let catalog = &self.catalog;
        let read =
            |id: crate::model::DrugId| DrugReading::of(&catalog[id].name, catalog.product(id));
        catalog.drug_ids().map(read).collect()
    }

    /// Each listing's drug, with how it matched.
    pub fn find(&self, text: &str) -> Result<Vec<(&str, &'static str)>> {
        let request = crate::search::Request {
            text,
            typing: crate::search::Typing::Finished,
            scope: &Default::default(),
            today: Default::default(),
        };
        let results = self
            .index
            .search(&self.catalog, &request)
            .map_err(anyhow::Error::msg)?;
        Ok(results
            .rows
            .iter()
            .map(|id| {
                (
                    self.catalog.drug_of(*id).name.as_str(),
                    results.match_of(&self.catalog, *id).code(),
                )
            })
            .collect())
    }
}

/// What a payer's name was read as.
#[derive(Debug)]
pub struct DrugReading<'a> {
    pub name: &'a str,
    pub ingredients: Vec<&'a str>,
    /// The four letters after each biologic's name.
    pub suffixes: Vec<&'a str>,
    pub brand: Option<&'a str>,
    pub class: Option<String>,
    /// Whether the tables have a product of its ingredients, route, form and release.
    pub is_made: bool,
}

impl<'a> DrugReading<'a> {
    fn of(name: &'a str, product: &'a crate::drug::Product) -> DrugReading<'a> {
        DrugReading {
            name,
            ingredients: product.ingredients.iter().map(|it| &*it.name).collect(),
            suffixes: product
                .ingredients
                .iter()
                .filter_map(|it| it.suffix.as_deref())
                .collect(),
            brand: product.brands.first().map(|it| &*it.name),
            class: product.class_name(),
            is_made: product.is_made(),
        }
    }
}
