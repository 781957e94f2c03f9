//! Columns of equal length, which can be cut into batches for threads and then read a row at a time.

use bevy::ecs::change_detection::ContiguousMut;

/// What lies scattered in memory is asked for this many people ahead, so that the waits for it overlap.
pub(crate) const BLOCK: usize = 32;

pub(crate) trait Columns: Sized + Send {
    type Row;

    fn row_count(&self) -> usize;
    fn split(self, row: usize) -> (Self, Self);
    fn rows(self) -> impl Iterator<Item = Self::Row>;

    /// In order, `count` rows at a time.
    #[inline(always)]
    fn in_blocks(self, count: usize) -> impl Iterator<Item = Self> {
        let mut rest = Some(self);
        std::iter::from_fn(move || {
            let all = rest.take().filter(|all| all.row_count() > 0)?;
            let rows = all.row_count().min(count);
            let (block, after) = all.split(rows);
            rest = Some(after);
            Some(block)
        })
    }
}

/// What a query gives for one table.
pub(crate) trait Table {
    type Columns: Columns;

    fn columns(self) -> Self::Columns;
}

impl<'a, T: Sync> Columns for &'a [T] {
    type Row = &'a T;

    fn row_count(&self) -> usize {
        self.len()
    }

    fn split(self, row: usize) -> (Self, Self) {
        self.split_at(row)
    }

    #[inline(always)]
    fn rows(self) -> impl Iterator<Item = Self::Row> {
        self.iter()
    }
}

impl<'a, T: Send> Columns for &'a mut [T] {
    type Row = &'a mut T;

    fn row_count(&self) -> usize {
        self.len()
    }

    fn split(self, row: usize) -> (Self, Self) {
        self.split_at_mut(row)
    }

    #[inline(always)]
    fn rows(self) -> impl Iterator<Item = Self::Row> {
        self.iter_mut()
    }
}

impl Columns for std::ops::Range<usize> {
    type Row = usize;

    fn row_count(&self) -> usize {
        self.len()
    }

    fn split(self, row: usize) -> (Self, Self) {
        (self.start..self.start + row, self.start + row..self.end)
    }

    #[inline(always)]
    fn rows(self) -> impl Iterator<Item = usize> {
        self
    }
}

impl<T: Sync> Table for &[T] {
    type Columns = Self;

    fn columns(self) -> Self {
        self
    }
}

impl<'a, T: Send> Table for ContiguousMut<'a, T> {
    type Columns = &'a mut [T];

    fn columns(self) -> Self::Columns {
        ContiguousMut::split(self).0
    }
}

/// Implements both traits for tuples of these many parts, and for every shorter one.
macro_rules! for_tuples {
    () => {};
    ($First:ident $first:ident $(, $Rest:ident $rest:ident)*) => {
        impl<$First: Columns, $($Rest: Columns),*> Columns for ($First, $($Rest,)*) {
            type Row = ($First::Row, $($Rest::Row,)*);

            fn row_count(&self) -> usize {
                self.0.row_count()
            }

            fn split(self, row: usize) -> (Self, Self) {
                let ($first, $($rest,)*) = self;
                let ($first, $($rest,)*) = ($first.split(row), $($rest.split(row),)*);
                (($first.0, $($rest.0,)*), ($first.1, $($rest.1,)*))
            }

            #[inline(always)]
            fn rows(self) -> impl Iterator<Item = Self::Row> {
                let ($first, $($rest,)*) = self;
                for_tuples!(@zip $first $($rest)*)
            }
        }

        impl<$First: Table, $($Rest: Table),*> Table for ($First, $($Rest,)*) {
            type Columns = ($First::Columns, $($Rest::Columns,)*);

            fn columns(self) -> Self::Columns {
                let ($first, $($rest,)*) = self;
                ($first.columns(), $($rest.columns(),)*)
            }
        }

        for_tuples!($($Rest $rest),*);
    };
    (@zip $only:ident) => {
        $only.rows().map(|$only| ($only,))
    };
    (@zip $first:ident $($rest:ident)+) => {
        $first.rows().zip(($($rest,)+).rows()).map(|($first, ($($rest,)+))| ($first, $($rest,)+))
    };
}

for_tuples!(A a, B b, C c, D d, E e, F f, G g, H h, I i, J j);
