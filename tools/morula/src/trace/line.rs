//! One line of the kernel's trace. Times are microseconds.

/// One event: `NAME-TID (PID) [CPU] .... SECONDS: KIND: FIELDS`.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub name: &'a str,
    pub tid: u32,
    pub pid: u32,
    pub time: u64,
    pub kind: &'a str,
    pub fields: &'a str,
}

impl<'a> Line<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        // The name may hold anything, but it fills 16 columns.
        let (name, rest) = line.split_at(line.char_indices().nth(16)?.0);
        let (tid, rest) = rest.strip_prefix('-')?.split_once('(')?;
        let (pid, rest) = rest.split_once(')')?;
        let (seconds, event) = rest.split_once("....")?.1.split_once(": ")?;
        let (kind, fields) = event.split_once(": ").unwrap_or((event, ""));
        Some(Self {
            name: name.trim_start(),
            tid: tid.trim().parse().ok()?,
            pid: pid.trim().parse().ok()?,
            time: seconds.trim().replace('.', "").parse().ok()?,
            kind,
            fields,
        })
    }

    /// The last field of that name, since a thread's name comes earlier and may imitate one.
    pub fn field(&self, key: &str) -> Option<&'a str> {
        let mut words = self.fields.rsplit(' ');
        words.find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }

    pub fn number(&self, key: &str) -> Option<u32> {
        self.field(key)?.parse().ok()
    }
}
