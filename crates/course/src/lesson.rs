//! Gathers the parts of a lesson's body into its environment and its blocks.

use kindling_protocol::course::{Block, Environment, Example, Lesson};

use crate::attributes::Ids;
use crate::environment::{Settings, read_data, read_settings};
use crate::excerpt::Excerpt;
use crate::exercise::{self, Heading};
use crate::fault::unknown;
use crate::fence::{Fence, Role};
use crate::front_matter::LessonFile;
use crate::links::Links;
use crate::outline::{Part, outline};
use crate::table::Table;

const PICTURES: [&str; 7] = [
    "plan",
    "optimizer",
    "shuffle",
    "jobs",
    "compare",
    "advice",
    "plans",
];

pub fn read(file: &LessonFile, settings: &Settings, links: &Links) -> Lesson {
    let mut draft = Draft {
        environment: Environment {
            settings: settings.clone(),
            data: Vec::new(),
            setup: None,
        },
        blocks: Vec::new(),
        ids: Ids::default(),
        seen: Vec::new(),
        links,
    };
    let mut parts = outline(&file.body).into_iter().peekable();
    while let Some(part) = parts.next() {
        match part {
            Part::Heading(level, text) => match Heading::recognise(&text) {
                Some(heading) => {
                    let inside = |part: &Part| match part {
                        Part::Heading(next, text) => {
                            *next > level && Heading::recognise(text).is_none()
                        }
                        Part::Rule(_) => false,
                        Part::Text(_) | Part::Fence(_) => true,
                    };
                    let section = std::iter::from_fn(|| parts.next_if(inside));
                    let exercise = exercise::read(&heading, section, &mut draft.ids, links);
                    draft.blocks.push(Block::Exercise(Box::new(exercise)));
                    parts.next_if(|part| matches!(part, Part::Rule(_)));
                }
                None => draft.add_text(&text),
            },
            Part::Rule(text) | Part::Text(text) => draft.add_text(&text),
            Part::Fence(fence) => draft.add_fence(&fence),
        }
    }
    Lesson {
        id: file.id.clone(),
        title: file.title.clone(),
        summary: file.summary.clone(),
        explains: file.explains.clone(),
        needs: file.needs.clone(),
        environment: draft.environment,
        blocks: draft.blocks,
    }
}

struct Draft<'a> {
    environment: Environment,
    blocks: Vec<Block>,
    ids: Ids,
    seen: Vec<Role>,
    links: &'a Links<'a>,
}

impl Draft<'_> {
    fn add_text(&mut self, markdown: &Excerpt) {
        match self.blocks.last_mut() {
            Some(Block::Text(text)) => self.links.append(text, markdown),
            _ => self.blocks.push(Block::Text(self.links.resolve(markdown))),
        }
    }

    fn add_fence(&mut self, fence: &Fence) {
        if matches!(fence.role, Role::Data | Role::Settings | Role::Setup) {
            fence.once(&mut self.seen, "lesson");
        }
        match fence.role {
            Role::Data => {
                if let Some(table) = Table::parse(&fence.body) {
                    self.environment.data = read_data(&table, self.links.folder);
                }
            }
            Role::Settings => {
                if let Some(table) = Table::parse(&fence.body) {
                    read_settings(&table, "", &mut self.environment.settings);
                }
            }
            Role::Setup => self.environment.setup = Some(fence.code()),
            Role::Example => self.add_example(fence),
            _ => fence.place.fault(format!(
                "a `{}` block belongs in an exercise, which begins `## Write: Title {{#id}}`",
                fence.name
            )),
        }
    }

    fn add_example(&mut self, fence: &Fence) {
        let picture = fence.attributes.get("picture=");
        if let Some(name) = picture.filter(|name| !PICTURES.contains(name)) {
            fence.place.fault(unknown("picture", name, &PICTURES));
        }
        self.blocks.push(Block::Example(Example {
            id: fence.attributes.id(&mut self.ids),
            code: fence.code(),
            picture: picture.map(str::to_string),
            raises: fence.attributes.get("raises=").map(str::to_string),
        }));
    }
}
