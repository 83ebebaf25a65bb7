//! The `[decoder]` table, in which every list is an axis of a grid.

use std::collections::HashSet;

use super::node::{Node, Value};
use super::table::Table;
use crate::code::Code;
use crate::decode::{EarlyStop, Precision, Rescue, Rule, Schedule, Settings, Voting};
use crate::simulate::Curve;
use crate::{Error, Result, limits};

pub(super) const KEYS: &[&str] = &[
    "rule",
    "scale",
    "offset",
    "schedule",
    "precision",
    "iterations",
    "extra_first_iterations",
    "early_stop",
    "stop_rule",
    "soft_threshold",
    "window",
    "quantiser_step",
    "channel_bits",
    "message_bits",
    "posterior_bits",
    "list_size",
    "list_offset",
    "reset_period",
    "rescue",
    "trials",
];

const SCHEDULES: [(&str, Schedule); 2] =
    [("layered", Schedule::Layered), ("flooding", Schedule::Flooding)];
const PRECISIONS: [(&str, Precision); 3] =
    [("i8", Precision::I8), ("i16", Precision::I16), ("f32", Precision::F32)];

pub(super) fn read(node: &Node, code: &Code, warnings: &mut Vec<String>) -> Result<Vec<Curve>> {
    Table::new(node, KEYS)?;
    let Value::Table(entries) = &node.value else { unreachable!("`Table::new` took it") };
    let axes: Vec<_> = entries.iter().map(Node::one_or_more).collect::<Result<_>>()?;
    let count = axes.iter().fold(1usize, |count, axis| count.saturating_mul(axis.len()));
    if count > limits::GRID {
        let error = node.error(format!("the lists in [decoder] make {count} curves"));
        return Err(error.remedy(format!("use at most {}", limits::GRID)));
    }

    let (mut curves, mut labels, mut used) = (vec![], HashSet::new(), HashSet::new());
    for index in 0..count {
        let choice = node.with_value(Value::Table(combination(&axes, index)));
        let table = Table::new(&choice, KEYS)?;
        let settings = settings(&table, code)?;
        let applied: Vec<_> = table.used().collect();
        settings.check(code).map_err(|error| blame_key(error, &applied, node))?;
        used.extend(applied.iter().map(|entry| entry.key.clone()));

        let is_axis =
            |entry: &&&Node| axes.iter().any(|axis| axis.len() > 1 && axis[0].key == entry.key);
        let parts: Vec<_> =
            applied.iter().filter(is_axis).map(|entry| format!("{}={entry}", entry.key)).collect();
        let label = if parts.is_empty() {
            description(&settings)
        } else {
            parts.join(" ").replace('"', "")
        };
        // A key that does not apply to this curve makes no second one.
        if labels.insert(label.clone()) {
            curves.push(Curve { label, settings });
        }
    }
    // On the whole graph both stop rules come to the syndrome, so the key has its way.
    if curves.iter().all(|curve| curve.settings.window.is_none()) {
        used.insert("stop_rule".into());
    }
    for entry in entries.iter().filter(|entry| !used.contains(&entry.key)) {
        warnings.push(format!(
            "{}: `{}` does not apply to this decoder and has no effect",
            entry.place, entry.key
        ));
    }
    Ok(curves)
}

/// Warns of windows whose errors would be their own, and not the code's.
pub(super) fn check_windows(
    node: &Node,
    curves: &[Curve],
    code: &Code,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let table = Table::new(node, KEYS)?;
    let Some((key, chain)) = table.peek("window").zip(code.chain()) else { return Ok(()) };
    let windows =
        curves.iter().filter_map(|own| Some((own.settings.window?, own.settings.early_stop)));
    if !table.has("stop_rule") && windows.clone().any(|own| own.1 == EarlyStop::Syndrome) {
        warnings.push(format!(
            "{}: this window names no `stop_rule`, and the default makes an error floor of its own\n  \
             help: add `stop_rule = \"reliable\"`, or `stop_rule = \"target-syndrome\"` to keep these counts",
            key.place
        ));
    }
    let needed = chain.memory + 1;
    if let Some(window) = windows.map(|own| own.0).min().filter(|&window| window < needed) {
        warnings.push(format!(
            "{}: a `window` of {window} is shorter than the memory + 1, so symbols are decided before all their checks are heard\n  \
             help: use at least {needed} positions, and two to four times that to come near the whole graph",
            key.place
        ));
    }
    Ok(())
}

/// One value of each axis. The last axis turns fastest.
fn combination(axes: &[&[Node]], mut index: usize) -> Vec<Node> {
    let mut choice = vec![];
    for axis in axes.iter().rev() {
        choice.push(axis[index % axis.len()].clone());
        index /= axis.len();
    }
    choice.reverse();
    choice
}

/// Reads only the keys that apply.
fn settings(table: &Table, code: &Code) -> Result<Settings> {
    let (usual, rule, is_binary) = (Settings::default(), rule(table)?, code.labels().is_none());
    let window = table.optional("window", |node| positions_or(node, "whole"))?.flatten();
    let iterations = |key| table.optional(key, |node| node.whole(0..=limits::ITERATIONS as i128));
    let is_one_step = rule == Rule::Voting(Voting::MajorityLogic);
    let mut settings = Settings {
        rule,
        iterations: iterations("iterations")?.unwrap_or(if is_one_step {
            1
        } else {
            usual.iterations
        }),
        extra_first_iterations: iterations("extra_first_iterations")?.unwrap_or(0),
        early_stop: early_stop(table, window.is_some())?,
        window,
        rescue: table.optional("rescue", |node| rescue(node, table))?.flatten(),
        ..usual
    };
    if !rule.is_voting() {
        let schedule = table.optional("schedule", |node| node.choice(&SCHEDULES))?;
        settings.schedule = schedule.unwrap_or(usual.schedule);
    }
    if !rule.is_hard() {
        read_numbers(table, code, &mut settings)?;
    }
    if settings.window.is_some() {
        let period = table.optional("reset_period", |node| positions_or(node, "never"))?;
        settings.reset_period = period.flatten();
    }
    if !is_binary && matches!(rule, Rule::MinSum { .. }) {
        settings.list_size =
            table.optional("list_size", |node| node.whole(1..=limits::ALPHABET as i128))?;
    }
    if settings.list_size.is_some() {
        let offset = table.optional("list_offset", Node::number)?;
        settings.list_offset = offset.unwrap_or(settings.list_offset);
    }
    Ok(settings)
}

fn early_stop(table: &Table, has_window: bool) -> Result<EarlyStop> {
    let named = table.peek("stop_rule").map(|node| node.choice(&EarlyStop::RULES)).transpose()?;
    if table.optional("early_stop", Node::boolean)? == Some(false) {
        return Ok(EarlyStop::Never);
    }
    if let Some(threshold) = table.optional("soft_threshold", Node::number)? {
        return Ok(EarlyStop::Soft(threshold));
    }
    let applies = has_window && table.get("stop_rule").is_some();
    Ok(named.filter(|_| applies).unwrap_or(EarlyStop::Syndrome))
}

fn rule(table: &Table) -> Result<Rule> {
    let (usual, scale, offset) = (Settings::default().rule, 0.75, 0.0);
    let rules = [usual, Rule::SumProduct, Rule::WeightedMajority { scale, offset }];
    let rules = rules.into_iter().chain(Voting::ALL.map(Rule::Voting));
    let rules = Vec::from_iter(rules.map(|rule| (rule.name(), rule)));
    let mut rule = table.optional("rule", |node| node.choice(&rules))?.unwrap_or(usual);
    if let Rule::MinSum { scale, offset } | Rule::WeightedMajority { scale, offset } = &mut rule {
        *offset = table.optional("offset", Node::number)?.unwrap_or(*offset);
        // An offset alone asks for offset min-sum, not for both corrections.
        let usual_scale = if *offset != 0.0 { 1.0 } else { *scale };
        *scale = table.optional("scale", Node::number)?.unwrap_or(usual_scale);
    }
    Ok(rule)
}

/// The precision, and for integers their widths and step.
fn read_numbers(table: &Table, code: &Code, settings: &mut Settings) -> Result<()> {
    let usual = match settings.rule {
        // Over GF(q), integers are no faster than floats.
        Rule::MinSum { .. } if code.labels().is_none() => Precision::I8,
        Rule::Voting(Voting::SoftReliability) => Precision::I16,
        _ => Precision::F32,
    };
    settings.precision =
        table.optional("precision", |node| node.choice(&PRECISIONS))?.unwrap_or(usual);
    if settings.precision == Precision::F32 {
        return Ok(());
    }
    let bits = |key| table.optional(key, |node| node.whole(2..=16));
    settings.quantiser_step = table.optional("quantiser_step", Node::number)?;
    settings.channel_bits = bits("channel_bits")?;
    if !settings.rule.is_voting() {
        settings.message_bits = bits("message_bits")?;
        settings.posterior_bits = bits("posterior_bits")?;
    } else if settings.rule == Rule::Voting(Voting::SoftReliability) {
        // The range of a counter is then about twice what one round of votes can move it.
        let fitting = code.matrix().largest_column_degree().next_power_of_two().ilog2() + 2;
        settings.channel_bits.get_or_insert(fitting.min(settings.precision.bits()));
    }
    Ok(())
}

fn rescue(node: &Node, table: &Table) -> Result<Option<Rescue>> {
    let stages = [Rescue::MajorityLogic, Rescue::Backtracking { trials: 16 }];
    let [majority, backtracking] = stages.map(|stage| (stage.name(), Some(stage)));
    let mut rescue = node.choice(&[("none", None), majority, backtracking])?;
    if let Some(Rescue::Backtracking { trials }) = &mut rescue {
        *trials = table.optional("trials", |node| node.whole(1..=10_000))?.unwrap_or(*trials);
    }
    Ok(rescue)
}

/// A number of positions, or the word for none.
fn positions_or(node: &Node, none: &str) -> Result<Option<usize>> {
    match &node.value {
        Value::Text(word) if word == none => Ok(None),
        _ => node
            .whole(1..=u32::MAX.into())
            .map(Some)
            .map_err(|_| node.expected(&format!("1 or more positions, or \"{none}\""))),
    }
}

/// Places an error at the first key that it names.
fn blame_key(error: Error, entries: &[&Node], table: &Node) -> Error {
    let text = error.to_string();
    let named =
        entries.iter().filter_map(|&entry| Some((text.find(&format!("`{}", entry.key))?, entry)));
    named.min_by_key(|&(at, _)| at).map_or(table, |(_, entry)| entry).blame(error)
}

fn description(settings: &Settings) -> String {
    fn word<T: PartialEq>(words: &[(&'static str, T)], value: T) -> &'static str {
        words.iter().find(|word| word.1 == value).map_or("", |word| word.0)
    }
    let rule = settings.rule.name();
    if settings.rule.is_voting() {
        return rule.into();
    }
    let window = settings.window.map_or(String::new(), |window| format!(" window={window}"));
    let rescue = settings.rescue.map_or(String::new(), |rescue| format!(" with {}", rescue.name()));
    format!(
        "{rule} {} {}{window}{rescue}",
        word(&SCHEDULES, settings.schedule),
        word(&PRECISIONS, settings.precision)
    )
}
