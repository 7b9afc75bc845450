//! The file format of automata.

use super::builder::Names;
use super::{Action, Automaton};
use crate::limits::REDUCTION_SIZE;
use crate::text::json::{Json, Placed, Reader};
use crate::{Error, ErrorKind, Int};

const FORMAT: &str = "epad-automaton";
const VERSION: i64 = 1;
const KEYS: &str = "format, version, parameters, states, initial, target and edges";
const EDGE_KEYS: &str = "from, to, and one of add, add_parameter, subtract_parameter and test";

impl Automaton {
    /// The automaton as JSON, one edge to a line. Numbers are decimal strings.
    pub fn to_json(&self) -> String {
        let quote = |name: &str| Json::from(name).to_string();
        let list = |names: &[String]| {
            names
                .iter()
                .map(|name| quote(name))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let mut text = format!(
            "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"parameters\": [{}],\n  \
             \"states\": [{}],\n  \"initial\": {},\n  \"target\": {},\n  \"edges\": [",
            list(&self.parameters),
            list(&self.states),
            quote(self.initial()),
            quote(self.target())
        );
        for (index, (from, action, to)) in self.edges().enumerate() {
            let (key, value) = match action {
                Action::Add(constant) => ("add", constant.to_string()),
                Action::AddParameter(name) => ("add_parameter", name),
                Action::SubtractParameter(name) => ("subtract_parameter", name),
                Action::TestZero => ("test", "zero".into()),
            };
            let [from, to, value] = [from, to, &value].map(quote);
            text += if index == 0 { "\n" } else { ",\n" };
            text += &format!(r#"    {{"from": {from}, "to": {to}, "{key}": {value}}}"#);
        }
        text + "\n  ]\n}\n"
    }

    /// Reads what [`to_json`](Self::to_json) writes. Keys may come in any order, and numbers may
    /// be bare. An error gives the line, the column and the cause.
    pub fn from_json(text: &str) -> Result<Automaton, Error> {
        let (mut reader, mut file) = (Reader::new(text), File::default());
        let start = reader.here();
        reader.object(|reader, key| file.read_field(reader, key))?;
        reader.end()?;
        file.into_automaton(&reader, start)
    }
}

#[derive(Default)]
struct File {
    has_format: bool,
    has_version: bool,
    parameters: Option<Names>,
    states: Option<Names>,
    initial: Option<Placed>,
    target: Option<Placed>,
    edges: Option<Vec<WrittenEdge>>,
}

struct WrittenEdge {
    from: Placed,
    to: Placed,
    action: Action,
    action_offset: usize,
}

impl File {
    fn read_field(&mut self, reader: &mut Reader, key: &Placed) -> Result<(), Error> {
        match key.text.as_str() {
            "format" => self.has_format = expect_string(reader, FORMAT).map(|()| true)?,
            "version" => self.has_version = expect_version(reader).map(|()| true)?,
            "parameters" => self.parameters = Some(read_names(reader)?),
            "states" => self.states = Some(read_names(reader)?),
            "initial" => self.initial = Some(reader.string()?),
            "target" => self.target = Some(reader.string()?),
            "edges" => self.edges = Some(read_list(reader, read_edge)?),
            _ => return Err(unknown_key(reader, key, KEYS)),
        }
        Ok(())
    }

    fn into_automaton(self, reader: &Reader, start: usize) -> Result<Automaton, Error> {
        let missing = |key| {
            reader.error(
                start,
                ErrorKind::Syntax,
                format!("the key `{key}` is missing"),
            )
        };
        self.has_format
            .then_some(())
            .ok_or_else(|| missing("format"))?;
        self.has_version
            .then_some(())
            .ok_or_else(|| missing("version"))?;
        let mut builder = Automaton::builder();
        builder.parameters = self.parameters.ok_or_else(|| missing("parameters"))?;
        builder.states = self.states.ok_or_else(|| missing("states"))?;
        let initial = self.initial.ok_or_else(|| missing("initial"))?;
        let target = self.target.ok_or_else(|| missing("target"))?;
        let edges = self.edges.ok_or_else(|| missing("edges"))?;

        let undeclared = |name: &str, offset, list| {
            reader.error(
                offset,
                ErrorKind::Name,
                format!("`{name:.40}` is not among the {list}"),
            )
        };
        let ends = edges.iter().flat_map(|edge| [&edge.from, &edge.to]);
        let is_stray = |state: &&Placed| !builder.states.contains(&state.text);
        if let Some(state) = [&initial, &target].into_iter().chain(ends).find(is_stray) {
            return Err(undeclared(&state.text, state.offset, "states"));
        }
        builder.initial(&initial.text).target(&target.text);
        for edge in edges {
            if let Action::AddParameter(name) | Action::SubtractParameter(name) = &edge.action
                && !builder.parameters.contains(name)
            {
                return Err(undeclared(name, edge.action_offset, "parameters"));
            }
            builder.edge(&edge.from.text, edge.action, &edge.to.text);
        }
        builder.finish()
    }
}

fn read_edge(reader: &mut Reader) -> Result<WrittenEdge, Error> {
    let (start, mut from, mut to, mut action) = (reader.here(), None, None, None);
    reader.object(|reader, key| {
        let offset = reader.here();
        let read = match key.text.as_str() {
            "from" => return reader.string().map(|state| from = Some(state)),
            "to" => return reader.string().map(|state| to = Some(state)),
            "add" => Action::Add(reader.integer()?),
            "add_parameter" => Action::AddParameter(reader.string()?.text),
            "subtract_parameter" => Action::SubtractParameter(reader.string()?.text),
            "test" => expect_string(reader, "zero").map(|()| Action::TestZero)?,
            _ => return Err(unknown_key(reader, key, EDGE_KEYS)),
        };
        match action.replace((read, offset)) {
            None => Ok(()),
            Some(_) => {
                Err(reader.error(key.offset, ErrorKind::Syntax, "an edge has only one action"))
            }
        }
    })?;
    match (from, to, action) {
        (Some(from), Some(to), Some((action, action_offset))) => Ok(WrittenEdge {
            from,
            to,
            action,
            action_offset,
        }),
        _ => Err(reader.error(
            start,
            ErrorKind::Syntax,
            format!("an edge needs the keys {EDGE_KEYS}"),
        )),
    }
}

fn read_list<'a, T>(
    reader: &mut Reader<'a>,
    mut read: impl FnMut(&mut Reader<'a>) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let (start, mut items) = (reader.here(), Vec::new());
    reader.array(|reader| {
        if items.len() == REDUCTION_SIZE {
            let message = format!("this list has more than {REDUCTION_SIZE} entries");
            return Err(reader.error(start, ErrorKind::TooLarge, message));
        }
        read(reader).map(|item| items.push(item))
    })?;
    Ok(items)
}

fn read_names(reader: &mut Reader) -> Result<Names, Error> {
    let mut names = Names::default();
    read_list(reader, |reader| {
        let name = reader.string()?;
        if names.contains(&name.text) {
            let message = format!("`{:.40}` is defined twice", name.text);
            return Err(reader.error(name.offset, ErrorKind::Name, message));
        }
        Ok(names.mention(&name.text))
    })?;
    Ok(names)
}

fn expect_string(reader: &mut Reader, wanted: &str) -> Result<(), Error> {
    let found = reader.string()?;
    if found.text == wanted {
        return Ok(());
    }
    let message = format!("expected \"{wanted}\", found \"{:.40}\"", found.text);
    Err(reader.error(found.offset, ErrorKind::Syntax, message))
}

fn expect_version(reader: &mut Reader) -> Result<(), Error> {
    let offset = reader.here();
    let version: Int = reader.integer()?;
    if version == VERSION {
        return Ok(());
    }
    let message = format!(
        "the file has version {}, and only version {VERSION} is known",
        version.brief()
    );
    Err(reader.error(offset, ErrorKind::Unsupported, message))
}

fn unknown_key(reader: &Reader, key: &Placed, known: &str) -> Error {
    let message = format!("unknown key `{:.40}`; the keys are {known}", key.text);
    reader.error(key.offset, ErrorKind::Syntax, message)
}
