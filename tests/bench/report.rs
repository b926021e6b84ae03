//! Figures, as Markdown tables and as JSON.

use serde_json::{Value, json};

/// The results of measuring one thing several times.
#[derive(Clone, Default)]
pub struct Samples(pub Vec<f64>);

impl FromIterator<f64> for Samples {
    fn from_iter<T: IntoIterator<Item = f64>>(samples: T) -> Self {
        Self(samples.into_iter().collect())
    }
}

impl Samples {
    fn sorted(&self) -> Vec<f64> {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted
    }

    pub fn median(&self) -> f64 {
        self.sorted()[self.0.len() / 2]
    }

    /// From the least to the greatest, in percent of the median.
    fn spread(&self) -> f64 {
        let sorted = self.sorted();
        100.0 * (sorted[sorted.len() - 1] - sorted[0]) / self.median().max(f64::MIN_POSITIVE)
    }

    fn cell(&self) -> String {
        let (median, spread) = (self.median(), self.spread());
        let decimals = if median >= 100.0 {
            0
        } else {
            1 + usize::from(median < 10.0)
        };
        if spread < 0.5 {
            format!("{median:.decimals$}")
        } else {
            format!("{median:.decimals$} (spread {spread:.0}%)")
        }
    }

    fn to_json(&self) -> Value {
        json!({ "median": self.median(), "spread_percent": self.spread(), "samples": self.0 })
    }
}

#[derive(Clone, Copy)]
pub enum Target {
    None,
    AtLeast(f64),
    Under(f64),
}

/// How a figure stands to its target, if it has one.
#[derive(Default)]
struct Verdict {
    words: String,
    is_met: Option<bool>,
}

impl Target {
    fn judge(self, value: f64) -> Verdict {
        let (words, is_met) = match self {
            Self::None => return Verdict::default(),
            Self::AtLeast(least) => (format!("at least {least}"), value >= least),
            Self::Under(most) => (format!("under {most}"), value < most),
        };
        Verdict {
            words: words + if is_met { "" } else { ": **missed**" },
            is_met: Some(is_met),
        }
    }
}

#[derive(Default)]
pub struct Report {
    table: String,
    rows: Vec<Value>,
}

impl Report {
    /// Starts a table whose rows each compare two figures.
    pub fn comparison(&mut self, title: &str, [first, second]: [&str; 2]) {
        self.table = title.into();
        println!(
            "\n| {title} | {first} | {second} | ratio | target |\n\
            | --- | ---: | ---: | ---: | --- |"
        );
    }

    pub fn compare(&mut self, name: &str, [first, second]: [&Samples; 2], target: Target) {
        let ratio = first.median() / second.median();
        let Verdict { words, is_met } = target.judge(ratio);
        println!(
            "| {name} | {} | {} | {ratio:.2} | {words} |",
            first.cell(),
            second.cell()
        );
        let figures = [first.to_json(), second.to_json()];
        self.rows.push(json!({
            "table": self.table, "name": name, "figures": figures, "ratio": ratio, "met": is_met,
        }));
    }

    /// Starts a table of single figures.
    pub fn list(&mut self, title: &str) {
        self.table = title.into();
        println!("\n| {title} | | target |\n| --- | ---: | --- |");
    }

    pub fn figure(&mut self, name: &str, figure: &Samples, target: Target) {
        let Verdict { words, is_met } = target.judge(figure.median());
        println!("| {name} | {} | {words} |", figure.cell());
        let figures = [figure.to_json()];
        let row = json!({ "table": self.table, "name": name, "figures": figures, "met": is_met });
        self.rows.push(row);
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", json!(self.rows))
    }
}
