//! Colours on a grid over a device's channels.

/// The last channel varies fastest.
pub(super) struct ColorGrid<T, const N: usize> {
    sides: [usize; N],
    nodes: Vec<[T; 3]>,
}

impl<T: Copy + Into<f32>, const N: usize> ColorGrid<T, N> {
    pub(super) fn new(sides: [usize; N], nodes: Vec<[T; 3]>) -> Option<Self> {
        let count = sides.iter().try_fold(1usize, |count, &side| count.checked_mul(side).filter(|_| side >= 2))?;
        (count == nodes.len()).then_some(Self { sides, nodes })
    }

    pub(super) fn from_fn(side: usize, color: impl Fn([f32; N]) -> [T; 3]) -> Self {
        let device = |mut node: usize| {
            let mut device = [0.0; N];
            for share in device.iter_mut().rev() {
                (*share, node) = ((node % side) as f32 / (side - 1) as f32, node / side);
            }
            device
        };
        Self { sides: [side; N], nodes: (0..side.pow(N as u32)).map(|node| color(device(node))).collect() }
    }

    /// Interpolates among N + 1 corners of a cell: those on the way from its first to its last that steps
    /// along the channels in the order of their fractions. Greys thus depend on greys alone.
    #[inline]
    pub(super) fn at(&self, device: [f32; N]) -> [f32; 3] {
        let (mut steps, mut node, mut stride) = ([(0.0, 0); N], 0, 1);
        for channel in (0..N).rev() {
            let position = device[channel].clamp(0.0, 1.0) * (self.sides[channel] - 1) as i32 as f32;
            let cell = (position as i32).min(self.sides[channel] as i32 - 2);
            steps[channel] = (position - cell as f32, stride);
            (node, stride) = (node + cell as usize * stride, stride * self.sides[channel]);
        }
        for sorted in 1..N {
            for place in (0..sorted).rev() {
                let (a, b) = (steps[place], steps[place + 1]);
                (steps[place], steps[place + 1]) = if a.0 < b.0 { (b, a) } else { (a, b) };
            }
        }
        let (mut sum, mut rest) = ([0.0; 3], 1.0);
        let mut add = |node: usize, weight: f32| {
            let [a, b, c] = self.nodes[node];
            sum = [sum[0] + weight * a.into(), sum[1] + weight * b.into(), sum[2] + weight * c.into()];
        };
        for (fraction, stride) in steps {
            add(node, rest - fraction);
            (node, rest) = (node + stride, fraction);
        }
        add(node, rest);
        sum
    }
}
