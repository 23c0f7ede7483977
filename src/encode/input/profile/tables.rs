//! The look-up tables with which the profiles of scanners and presses describe their colours.

use moxcms::{LutDataType, LutMultidimensionalType, LutStore, LutType, LutWarehouse, ToneReprCurve};

use super::curve::ToneCurve;
use super::grid::ColorGrid;
use super::srgb::{Matrix, apply, lab_to_xyz};

/// The stages from `N` channels to XYZ, in their order. A stage that a profile lacks is empty.
pub(super) struct DeviceTables<const N: usize> {
    first_curves: Vec<ToneCurve>,
    grid: Option<ColorGrid<f32, N>>,
    middle_curves: Vec<ToneCurve>,
    /// With an offset.
    matrix: Option<(Matrix, [f32; 3])>,
    last_curves: Vec<ToneCurve>,
    space: ConnectionSpace,
}

/// What the last stage's values from 0 to 1 stand for.
enum ConnectionSpace {
    Xyz,
    Lab,
    /// In which 0xFF00 is the greatest value.
    LegacyLab,
}

impl<const N: usize> DeviceTables<N> {
    /// Nothing if the stages do not fit together.
    pub(super) fn new(tables: &LutWarehouse, is_lab: bool) -> Option<Self> {
        let space = match tables {
            _ if !is_lab => ConnectionSpace::Xyz,
            LutWarehouse::Lut(LutDataType { lut_type: LutType::Lut16, .. }) => ConnectionSpace::LegacyLab,
            _ => ConnectionSpace::Lab,
        };
        match tables {
            LutWarehouse::Lut(tables) => Self::of_version_2(tables, space),
            LutWarehouse::Multidimensional(tables) => Self::of_version_4(tables, space),
        }
    }

    fn of_version_2(tables: &LutDataType, space: ConnectionSpace) -> Option<Self> {
        let curves = |store: &LutStore, count: usize| {
            let values = shares(store);
            let each = values.chunks((values.len() / count).max(1));
            each.map(|values| ToneCurve::of_values(values.to_vec())).collect::<Option<Vec<_>>>()
        };
        (usize::from(tables.num_input_channels) == N && tables.num_output_channels == 3).then_some(Self {
            first_curves: curves(&tables.input_table, N)?,
            grid: Some(grid([tables.num_clut_grid_points; N], &tables.clut_table)?),
            middle_curves: Vec::new(),
            matrix: None,
            last_curves: curves(&tables.output_table, 3)?,
            space,
        })
    }

    fn of_version_4(tables: &LutMultidimensionalType, space: ConnectionSpace) -> Option<Self> {
        let curves = |curves: &[ToneReprCurve]| curves.iter().map(ToneCurve::new).collect::<Option<Vec<_>>>();
        let grid = match &tables.clut {
            Some(nodes) => Some(grid(*tables.grid_points.first_chunk()?, nodes)?),
            None if N == 3 => None,
            None => return None,
        };
        let matrix = tables.matrix.v.map(|row| row.map(|factor| factor as f32));
        (usize::from(tables.num_input_channels) == N && tables.num_output_channels == 3).then_some(Self {
            first_curves: curves(&tables.a_curves)?,
            grid,
            middle_curves: curves(&tables.m_curves)?,
            matrix: Some((matrix, tables.bias.v.map(|offset| offset as f32))),
            last_curves: curves(&tables.b_curves)?,
            space,
        })
    }

    pub(super) fn xyz(&self, device: [f32; N]) -> [f32; 3] {
        let device = through(&self.first_curves, device);
        let color = self.grid.as_ref().map_or_else(|| [0, 1, 2].map(|channel| device[channel]), |grid| grid.at(device));
        let mut color = through(&self.middle_curves, color);
        if let Some((matrix, offset)) = &self.matrix {
            let product = apply(matrix, color);
            color = [0, 1, 2].map(|channel| product[channel] + offset[channel]);
        }
        let color = through(&self.last_curves, color);
        let lab = |[lightness, a, b]: [f32; 3]| lab_to_xyz([100.0 * lightness, 255.0 * a - 128.0, 255.0 * b - 128.0]);
        match self.space {
            ConnectionSpace::Xyz => color.map(|share| share * (65535.0 / 32768.0)),
            ConnectionSpace::Lab => lab(color),
            ConnectionSpace::LegacyLab => lab(color.map(|share| share * (65535.0 / 65280.0))),
        }
    }
}

fn through<const N: usize>(curves: &[ToneCurve], mut values: [f32; N]) -> [f32; N] {
    values.iter_mut().zip(curves).for_each(|(value, curve)| *value = curve.at(*value));
    values
}

fn grid<const N: usize>(sides: [u8; N], nodes: &LutStore) -> Option<ColorGrid<f32, N>> {
    ColorGrid::new(sides.map(usize::from), shares(nodes).as_chunks().0.to_vec())
}

fn shares(store: &LutStore) -> Vec<f32> {
    match store {
        LutStore::Store8(values) => values.iter().map(|&value| f32::from(value) / 255.0).collect(),
        LutStore::Store16(values) => values.iter().map(|&value| f32::from(value) / 65535.0).collect(),
    }
}
