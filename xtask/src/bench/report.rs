//! The table, the summary and the cactus plot of a benchmark.

use super::table::{COLUMNS, Run};
use pgeon_gen::Error;
use pgeon_runtime::files::write_atomically;
use pgeon_runtime::proof::render::escape_html;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

pub(super) const FILES: [&str; 3] = ["results.csv", "summary.md", "cactus.svg"];
/// How each of them starts.
pub(super) const MARKS: [&str; 3] =
    ["prover,problem,status,", "| Prover | Solved |", "<title>Problems solved within a time</title>"];

const COLOURS: [&str; 8] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#8c510a"];

/// Writes the three files and prints the summary. A later result for a prover and a problem replaces an earlier one.
pub(super) fn write(runs: Vec<Run>, folder: &Path) -> Result<(), Error> {
    let runs: BTreeMap<(String, String), Run> =
        runs.into_iter().map(|run| ((run.prover.clone(), run.problem.clone()), run)).collect();
    let runs: Vec<Run> = runs.into_values().collect();
    let provers: Vec<&[Run]> = runs.chunk_by(|one, other| one.prover == other.prover).collect();
    let mut summary =
        format!("{} Of | Seconds | Verified | Faults |\n| --- | --- | --- | --- | --- | --- |\n", MARKS[1]);
    for runs in &provers {
        let count = |outcome: &str| runs.iter().filter(|run| run.outcome.starts_with(outcome)).count();
        let (name, times) = (runs[0].prover.replace('|', "\\|"), times(runs));
        summary += &format!(
            "| {name} | {} | {} | {:.2} | {} | {} |\n",
            times.len(),
            runs.len(),
            times.iter().fold(0.0, |sum, it| sum + it),
            count("verified"),
            count("fault")
        );
    }
    let save = |file: &str, write: &dyn Fn(&mut dyn Write) -> std::io::Result<()>| {
        let path = folder.join(file);
        std::fs::create_dir_all(folder)
            .and_then(|()| write_atomically(&path, write))
            .map_err(Error::file("write", &path))
    };
    save(FILES[0], &|out| {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(COLUMNS)?;
        runs.iter().try_for_each(|it| {
            table.write_record([&it.prover, &it.problem, &it.status, &format!("{:.4}", it.seconds), &it.outcome])
        })?;
        table.flush()
    })?;
    save(FILES[1], &|out| out.write_all(summary.as_bytes()))?;
    save(FILES[2], &|out| out.write_all(cactus(&provers).as_bytes()))?;
    // The files are the result; a closed pipe loses nothing.
    let _ = std::io::stdout().write_all(summary.as_bytes());
    let faults: Vec<String> = runs
        .iter()
        .filter(|run| run.outcome.starts_with("fault"))
        .map(|it| format!("{} on {}: {}", it.prover, it.problem, it.outcome))
        .collect();
    if faults.is_empty() {
        Ok(())
    } else {
        Err(Error::new(format!("{} fault(s):\n{}", faults.len(), faults.join("\n"))))
    }
}

/// The times of the solved problems, shortest first.
fn times(runs: &[Run]) -> Vec<f64> {
    let mut times: Vec<f64> = runs.iter().filter(|run| run.is_solved()).map(|run| run.seconds).collect();
    times.sort_by(f64::total_cmp);
    times
}

fn cactus(provers: &[&[Run]]) -> String {
    let most = provers.iter().map(|runs| runs.len()).max().unwrap_or(1);
    let top = provers.iter().flat_map(|runs| times(runs)).fold(1.0, f64::max).log10().ceil();
    let (x, y) = (
        |count: usize| 70.0 + 500.0 * count as f64 / most as f64,
        |seconds: f64| 350.0 - 330.0 * (seconds.max(1e-3).log10() + 3.0) / (top + 3.0),
    );
    let height = 400.max(40 + 20 * provers.len());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 820 {height}\" font-family=\"sans-serif\" font-size=\"13\">\n{}\n",
        MARKS[2]
    );
    svg += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<text x=\"320\" y=\"392\" text-anchor=\"middle\">problems solved, each within the time</text>\n";
    for seconds in (-3..=top as i32).map(|power| 10f64.powi(power)) {
        svg += &format!(
            "<path d=\"M70 {0:.0}H570\" stroke=\"#ddd\"/><text x=\"62\" y=\"{1:.0}\" text-anchor=\"end\">{seconds} s</text>\n",
            y(seconds),
            y(seconds) + 4.0
        );
    }
    for count in (0..=4).map(|quarter| most * quarter / 4) {
        svg += &format!(
            "<path d=\"M{0:.0} 20V350\" stroke=\"#ddd\"/><text x=\"{0:.0}\" y=\"368\" text-anchor=\"middle\">{count}</text>\n",
            x(count)
        );
    }
    for (number, runs) in provers.iter().enumerate() {
        let (colour, times) = (COLOURS[number % COLOURS.len()], times(runs));
        let points: Vec<String> = times
            .iter()
            .enumerate()
            .map(|(place, &seconds)| format!("{:.1},{:.1}", x(place + 1), y(seconds)))
            .collect();
        svg += &format!(
            "<polyline fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" points=\"{}\"/>\n",
            points.join(" ")
        );
        svg += &format!(
            "<text x=\"585\" y=\"{}\" fill=\"{colour}\">{} ({})</text>\n",
            30 + 20 * number,
            escape_html(&runs[0].prover),
            times.len()
        );
    }
    svg + "</svg>\n"
}
