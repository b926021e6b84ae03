//! The options on a virtual machine's command line. Android: `ParsedOptions`.

use alloc::{format, string::String, vec, vec::Vec};

/// For a program's usage.
pub const OPTIONS: &str =
    "  -cp, -classpath PATH  jars, APKs and DEX files, with colons between; or set CLASSPATH
  -DNAME=VALUE          a system property
  -XmxSIZE              the heap's limit, from 1m to 1g; 64m by default
  -XssSIZE              each thread's stack of Java frames; 1m by default
  -Xbootclasspath:PATH  the core library; or set BOOTCLASSPATH
  -Xgc:gcstress         collect at every allocation
  -verbose:gc,class     log each collection, or each class that is loaded, for logcat";

const CORE_LIBRARY: &str = "/system/framework/core.jar";

/// Android's options that scripts pass, and that choose between things of which we have just one.
const WITHOUT_EFFECT: [&str; 4] = ["-Xint", "-Xzygote", "-Xusejit:false", "-Xcheck:jni"];

/// What a machine is started with.
#[derive(Clone, Debug)]
pub struct RuntimeOptions {
    /// Those that the machine itself takes.
    pub vm: vm::Options,
    /// Where the core library is.
    pub boot_class_path: String,
    /// Where the program is.
    pub class_path: String,
    /// Each is `name=value`.
    pub properties: Vec<String>,
}

impl RuntimeOptions {
    /// Takes the options off the front of `words`, and gives the rest too. One with two dashes is
    /// the program's own.
    pub fn parse(mut words: &[String]) -> Result<(Self, &[String]), String> {
        let mut options = Self {
            vm: vm::Options::default(),
            boot_class_path: sys::env::var("BOOTCLASSPATH").unwrap_or_else(|| CORE_LIBRARY.into()),
            class_path: sys::env::var("CLASSPATH").unwrap_or_default(),
            properties: Vec::new(),
        };
        while let [word, rest @ ..] = words
            && word.starts_with('-')
            && !word.starts_with("--")
        {
            words = rest;
            if word == "-cp" || word == "-classpath" {
                let path = words
                    .split_off_first()
                    .ok_or_else(|| format!("{word} needs a path"))?;
                options.class_path.clone_from(path);
            } else {
                options.take(word)?;
            }
        }
        Ok((options, words))
    }

    fn take(&mut self, word: &str) -> Result<(), String> {
        let size = |text| parse_size(text).ok_or_else(|| format!("Invalid memory option '{word}'"));
        if let Some(path) = word.strip_prefix("-Djava.class.path=") {
            self.class_path = path.into();
        } else if let Some(property) = word.strip_prefix("-D") {
            let equals = if property.contains('=') { "" } else { "=" };
            self.properties.push(format!("{property}{equals}"));
        } else if let Some(text) = word.strip_prefix("-Xmx") {
            self.vm.heap_limit = size(text)?;
        } else if let Some(text) = word.strip_prefix("-Xss") {
            self.vm.stack_size = size(text)?;
        } else if let Some(text) = word.strip_prefix("-Xms") {
            // The heap starts small and grows, whatever this says.
            size(text)?;
        } else if let Some(path) = word.strip_prefix("-Xbootclasspath:") {
            self.boot_class_path = path.into();
        } else if let Some(topics) = word.strip_prefix("-verbose:") {
            for topic in topics.split(',') {
                match topic {
                    "gc" => self.vm.log_collections = true,
                    "class" => self.vm.log_classes = true,
                    _ => return Err(format!("Unknown -verbose option {topic}")),
                }
            }
        } else if word == "-Xgc:gcstress" {
            self.vm.stress_collector = true;
        } else if !WITHOUT_EFFECT.contains(&word) {
            return Err(format!("Unrecognized option {word}"));
        }
        Ok(())
    }

    /// It has none if the system was built with `JAVA=0`.
    pub fn has_boot_class_path(&self) -> bool {
        self.boot_class_path != CORE_LIBRARY || sys::fs::exists(CORE_LIBRARY)
    }

    pub(crate) fn system_properties(&self) -> Vec<String> {
        let paths = vec![
            format!("java.boot.class.path={}", self.boot_class_path),
            format!("java.class.path={}", self.class_path),
        ];
        [paths, self.properties.clone()].concat()
    }
}

/// Bytes, or a number with `k`, `m` or `g` after it.
fn parse_size(text: &str) -> Option<usize> {
    let digits = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let unit = match &text[digits.len()..] {
        "" => 1,
        "k" | "K" => 1 << 10,
        "m" | "M" => 1 << 20,
        "g" | "G" => 1 << 30,
        _ => return None,
    };
    digits.parse::<usize>().ok()?.checked_mul(unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<(RuntimeOptions, Vec<String>), String> {
        let words: Vec<_> = line.split(' ').map(String::from).collect();
        RuntimeOptions::parse(&words).map(|(options, rest)| (options, rest.into()))
    }

    #[test]
    fn options_end_at_the_class() {
        let (options, rest) = parse("-Xmx8m -cp a.jar -Dx=1=2 -Dy -Xss64K Main -Xmx1").unwrap();
        assert_eq!(rest, ["Main", "-Xmx1"]);
        assert_eq!(
            (options.vm.heap_limit, options.vm.stack_size),
            (8 << 20, 64 << 10)
        );
        assert_eq!(options.class_path, "a.jar");
        assert_eq!(options.properties, ["x=1=2", "y="]);
    }

    #[test]
    fn a_bad_option_is_named() {
        for (line, error) in [
            ("-Xmx8mb Main", "Invalid memory option '-Xmx8mb'"),
            (
                "-Xmx99999999999999g",
                "Invalid memory option '-Xmx99999999999999g'",
            ),
            ("-jar a.jar", "Unrecognized option -jar"),
            ("-verbose:gc,jit", "Unknown -verbose option jit"),
            ("-cp", "-cp needs a path"),
        ] {
            assert_eq!(parse(line).unwrap_err(), error);
        }
    }
}
