//! A closed tableau for people: numbered lines in a tree, without the steps that no closure needs.

use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;

/// What justifies a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// It is where the tableau or the lemma starts.
    Given,
    /// A rule of the calculus.
    Rule(RuleId),
    /// The lemma with this number, counted from 1.
    Lemma(usize),
    /// The branch has reached a conclusion of the lemma that it proves.
    Conclusion,
    /// A rule that matched several branches goes on under the first of them.
    Merged(RuleId),
    /// The branch goes on in the part with this number.
    Part(usize),
}

/// What a row shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A formula, with its line number.
    Formula(usize, Term),
    /// The branch is closed.
    Closed,
    /// A new branch starts: nothing above counts from here on.
    Restart,
    /// The branch ends here without closing; the label says why.
    End,
}

/// One row of a tableau.
#[derive(Clone, Debug)]
pub struct Row {
    /// What it shows.
    pub content: Content,
    /// Why.
    pub by: Label,
    /// The line numbers of its premises.
    pub from: Vec<usize>,
}

/// The rows of a branch up to its next split.
#[derive(Clone, Debug, Default)]
pub struct Segment {
    /// From top to bottom.
    pub rows: Vec<Row>,
    /// The segments after the split.
    pub children: Vec<usize>,
}

/// A closed tableau, and those of its lemmas.
#[derive(Clone, Debug, Default)]
pub struct Picture {
    /// Each tree's title and first segment. The proof itself comes first.
    pub sections: Vec<(Label, usize)>,
    /// All segments.
    pub segments: Vec<Segment>,
}

pub type LineId = usize;

pub struct Line {
    pub formula: Term,
    /// The line that a tail carried over for it.
    pub source: Option<LineId>,
}

/// A branch as an inference leaves it: its new lines, and the inference that follows.
#[derive(Clone, Default)]
pub struct Outlet {
    pub lines: Vec<LineId>,
    pub next: Option<usize>,
}

pub struct Inference {
    pub by: Label,
    pub premises: Vec<LineId>,
    /// Its outlets start new branches.
    pub restarts: bool,
    pub outlets: Vec<Outlet>,
}

/// A tableau before pruning. An inference comes after the one above it, and each [`Label::Given`] starts a section.
#[derive(Default)]
pub struct Sketch {
    /// All formulas, in the order in which they were added.
    pub lines: Vec<Line>,
    /// All steps.
    pub inferences: Vec<Inference>,
    /// The title and the first inference of the proof, and of each lemma.
    pub sections: Vec<(Label, usize)>,
}

/// About what a line costs by the time that it is a row of a document, in bytes.
const LINE_BYTES: usize = 600;

impl Sketch {
    /// Counts work, and fails if a limit is reached or the sketch has grown too large for a document.
    pub fn spend(&self, budget: &mut Budget, work: usize) -> Result<(), Stop> {
        budget.spend(work)?;
        budget.afford(self.lines.len().max(self.inferences.len()) * LINE_BYTES)
    }

    /// Adds a formula, with the line that a tail carried over for it.
    pub fn line(&mut self, formula: Term, source: Option<LineId>) -> LineId {
        self.lines.push(Line { formula, source });
        self.lines.len() - 1
    }

    /// Adds an inference below the outlet `above`.
    pub fn infer(&mut self, above: Option<(usize, usize)>, inference: Inference) -> usize {
        if let Some((parent, outlet)) = above {
            self.inferences[parent].outlets[outlet].next = Some(self.inferences.len());
        }
        self.inferences.push(inference);
        self.inferences.len() - 1
    }

    /// Starts a section with these lines.
    pub fn begin(&mut self, title: Label, lines: Vec<LineId>) -> usize {
        let outlets = vec![Outlet { lines, next: None }];
        let first = self.infer(None, Inference { by: Label::Given, premises: Vec::new(), restarts: false, outlets });
        self.sections.push((title, first));
        first
    }

    /// Removes lines that nothing cites, and inferences with a branch that closes without their help.
    pub fn prune(&mut self) {
        loop {
            let mut live = vec![false; self.inferences.len()];
            self.sections.iter().for_each(|&(_, first)| live[first] = true);
            for (number, inference) in self.inferences.iter().enumerate() {
                for next in inference.outlets.iter().filter_map(|outlet| outlet.next) {
                    live[next] |= live[number];
                }
            }
            let mut cited = vec![false; self.lines.len()];
            let mut stand_in: Vec<Option<usize>> = (0..self.inferences.len()).map(Some).collect();
            let mut lost_branch = false;
            for (number, inference) in self.inferences.iter_mut().enumerate().rev().filter(|(number, _)| live[*number])
            {
                for outlet in &mut inference.outlets {
                    outlet.lines.retain(|&line| cited[line]);
                    outlet.next = outlet.next.and_then(|next| stand_in[next]);
                }
                let idle = inference.outlets.iter().find(|outlet| outlet.lines.is_empty());
                if let Some(outlet) = idle.filter(|_| inference.by != Label::Given && !inference.restarts) {
                    stand_in[number] = outlet.next;
                    lost_branch |= inference.outlets.len() > 1;
                    continue;
                }
                let carried = inference
                    .outlets
                    .iter()
                    .flat_map(|outlet| &outlet.lines)
                    .filter_map(|&line| self.lines[line].source);
                carried.chain(inference.premises.iter().copied()).for_each(|line| cited[line] = true);
            }
            if !lost_branch {
                return;
            }
        }
    }

    /// The tableau without the lines that no closure needs.
    pub fn picture(&self) -> Picture {
        let mut picture = Picture::default();
        let (mut numbers, mut count) = (vec![0; self.lines.len()], 0);
        for &(title, first) in &self.sections {
            picture.sections.push((title, picture.segments.len()));
            // Each entry is an outlet, and the segment that it branches off from.
            let mut stack = vec![(first, 0, None::<usize>)];
            while let Some((mut above, mut outlet, parent)) = stack.pop() {
                let id = picture.segments.len();
                parent.into_iter().for_each(|parent| picture.segments[parent].children.push(id));
                let mut rows = Vec::new();
                loop {
                    let inference = &self.inferences[above];
                    let cite = |numbers: &[usize], lines: &[LineId]| lines.iter().map(|&line| numbers[line]).collect();
                    let (by, from): (_, Vec<usize>) = (inference.by, cite(&numbers, &inference.premises));
                    if inference.restarts {
                        rows.push(Row { content: Content::Restart, by, from: from.clone() });
                    }
                    for &line in &inference.outlets[outlet].lines {
                        count += 1;
                        numbers[line] = count;
                        let from = self.lines[line].source.map_or_else(|| from.clone(), |source| vec![numbers[source]]);
                        rows.push(Row { content: Content::Formula(count, self.lines[line].formula), by, from });
                    }
                    let Some(next) = inference.outlets[outlet].next else { break };
                    let below = &self.inferences[next];
                    match below.outlets.len() {
                        1 => (above, outlet) = (next, 0),
                        0 => {
                            let content = if matches!(below.by, Label::Conclusion | Label::Merged(_)) {
                                Content::End
                            } else {
                                Content::Closed
                            };
                            rows.push(Row { content, by: below.by, from: cite(&numbers, &below.premises) });
                            break;
                        }
                        outlets => {
                            stack.extend((0..outlets).rev().map(|outlet| (next, outlet, Some(id))));
                            break;
                        }
                    }
                }
                picture.segments.push(Segment { rows, children: Vec::new() });
            }
        }
        picture
    }
}

impl Picture {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.segments.iter().map(|segment| segment.rows.len()).sum()
    }

    /// The formulas of the problem that the proof starts from. The first is on line 1, and so on.
    pub(super) fn givens(&self) -> Vec<Term> {
        let rows = self.sections.first().map_or(&[][..], |&(_, first)| &self.segments[first].rows);
        let formula = |row: &Row| if let Content::Formula(_, formula) = row.content { Some(formula) } else { None };
        rows.iter().take_while(|row| row.by == Label::Given).filter_map(formula).collect()
    }

    /// The same tableau in trees of at most this many splits on a branch, rows on a branch, and branches.
    pub(super) fn in_parts(&self, most_splits: usize, most_rows: usize, most_branches: usize) -> Picture {
        let mut picture = self.clone();
        // Until a segment has its turn its rows are in reverse, so that a cut moves only those before it.
        picture.segments.iter_mut().for_each(|segment| segment.rows.reverse());
        let (mut section, mut parts) = (0, 0);
        while let Some(&(_, first)) = picture.sections.get(section) {
            let (mut queue, mut branches) = (std::collections::VecDeque::from([(first, 0, 0)]), 1);
            while let Some((id, splits, above)) = queue.pop_front() {
                let fresh = picture.segments.len();
                let segment = &mut picture.segments[id];
                let (room, more) = (most_rows.saturating_sub(above), segment.children.len().saturating_sub(1));
                let crowded = more > 0 && (splits >= most_splits || branches + more > most_branches && id != first);
                if segment.rows.len() <= room.max(2) && !crowded {
                    segment.rows.reverse();
                    branches += more;
                    queue.extend(segment.children.iter().map(|&child| (child, splits + 1, above + segment.rows.len())));
                    continue;
                }
                parts += 1;
                let mut rows = std::mem::take(&mut segment.rows);
                segment.rows.extend(rows.drain(rows.len().saturating_sub(room.max(1))..).rev());
                let children = std::mem::take(&mut segment.children);
                segment.rows.push(Row { content: Content::End, by: Label::Part(parts), from: Vec::new() });
                picture.segments.push(Segment { rows, children });
                picture.sections.push((Label::Part(parts), fresh));
            }
            section += 1;
        }
        picture
    }
}
