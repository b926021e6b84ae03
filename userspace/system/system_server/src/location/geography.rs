//! Distances, and blurring. Android: `Location.distanceTo` and `LocationFudger`.
//!
//! Differs from Android: the Earth is a sphere, and a blurred fix has no random offset.

use interfaces::Location;
use libm::{asin, cos, round, sin, sqrt};

const EARTH_RADIUS: f64 = 6_371_000.0;
/// How far apart blurred fixes lie, in metres.
const GRID: f64 = 2000.0;

/// In metres, along the surface.
pub fn distance(from: &Location, to: &Location) -> f64 {
    let haversine =
        |degrees: f64| sin(degrees.to_radians() / 2.0) * sin(degrees.to_radians() / 2.0);
    let narrowing = cos(from.latitude.to_radians()) * cos(to.latitude.to_radians());
    let share = haversine(to.latitude - from.latitude)
        + narrowing * haversine(to.longitude - from.longitude);
    2.0 * EARTH_RADIUS * asin(sqrt(share.min(1.0)))
}

/// The nearest point of a grid, so that no number of fixes tells more than one does.
pub fn blur(fix: &Location) -> Location {
    let snap = |degrees: f64, step: f64| round(degrees / step) * step;
    let step = (GRID / EARTH_RADIUS).to_degrees();
    let latitude = snap(fix.latitude, step).clamp(-90.0, 90.0);
    // The step comes from the blurred latitude. From the true one, it would give that away.
    let longitude = snap(fix.longitude, step / cos(latitude.to_radians()));
    Location {
        latitude,
        longitude: longitude.clamp(-180.0, 180.0),
        accuracy: GRID as f32,
        ..*fix
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(latitude: f64, longitude: f64) -> Location {
        Location {
            latitude,
            longitude,
            ..Location::default()
        }
    }

    #[test]
    fn distances_are_those_of_the_globe() {
        let kilometres = |from, to| (distance(&from, &to) / 1000.0).round();
        assert_eq!(kilometres(at(0.0, 0.0), at(90.0, 0.0)), 10_008.0);
        assert_eq!(kilometres(at(60.0, 179.5), at(60.0, -179.5)), 56.0);
    }

    #[test]
    fn a_blurred_fix_is_near_and_the_same_for_neighbours() {
        assert_eq!(blur(&at(48.8584, 2.2945)), blur(&at(48.8580, 2.2950)));
        for latitude in -90..=90 {
            for longitude in [-180.0, -33.3, 0.0, 121.7, 180.0] {
                let fix = at(latitude.into(), longitude);
                assert!(distance(&fix, &blur(&fix)) < GRID, "{fix:?}");
            }
        }
    }
}
