//! Union and find, for gathering runs of pixels into islands.

/// Disjoint sets, each named by its lowest member.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// Adds a member in a set of its own.
    pub(crate) fn push(&mut self) {
        self.0.push(self.0.len() as u32);
    }

    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    #[inline]
    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }

    /// The set of each member, numbered from 0 in order of appearance.
    pub(crate) fn into_labels(self) -> Vec<u32> {
        let (mut labels, mut count) = (self.0, 0);
        for member in 0..labels.len() {
            let parent = labels[member] as usize;
            labels[member] = if parent == member { count } else { labels[parent] };
            count += u32::from(parent == member);
        }
        labels
    }
}
