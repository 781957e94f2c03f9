# Written by `python -m throng._elements`.
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from numpy.typing import ArrayLike
from shapely import Geometry
from typing_extensions import Self

KINDS: dict[str, dict[str, Any]]

def stub() -> str: ...

# fmt: off
class Elements:
    def add_floor(
        self,
        id: str | None = None,
        *,
        walkable: Geometry | str | ArrayLike | Mapping[str, object] | None = None,
        elevation: float | None = None,
        repeat: Mapping[str, object] | None = None,
        under: str | None = None,
        obstacles: Iterable[object] | Geometry | None = None,
        walls: Iterable[object] | Geometry | None = None,
        picture: Mapping[str, object] | None = None,
    ) -> Self:
        """A level with one more `[[floor]]`. Level ground at one height."""
    def add_stand(
        self,
        id: str | None = None,
        *,
        front: ArrayLike | Geometry | Iterable[Geometry],
        facing: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        rows: int,
        front_floor: str | None = None,
        back_floor: str | None = None,
        tunnels: Mapping[str, object] | None = None,
        radius: float | None = None,
        elevation: float | None = None,
        rake: float | None = None,
        row_depth: float | None = None,
        seats: int | None = None,
        seat_width: float | None = None,
        aisle_width: float | None = None,
    ) -> Self:
        """A level with one more `[[stand]]`. Rows of seats on a rake, with aisles. Draw a crowd over it to fill them."""
    def add_stair(
        self,
        id: str | None = None,
        *,
        kind: Literal["stair", "ramp", "escalator", "walkway"] | None = None,
        lower: Mapping[str, object],
        upper: Mapping[str, object],
        one_way: Literal["up", "down"] | None = None,
        belt_speed: float | None = None,
        walking: float | None = None,
        standing_side: Literal["left", "right"] | None = None,
        time_gap: float | None = None,
        stops_at: float | None = None,
        reverses_at: float | None = None,
        opens_at: float | None = None,
        closes_at: float | None = None,
        open: ArrayLike | None = None,
        only: str | Iterable[str] | None = None,
    ) -> Self:
        """A level with one more `[[stair]]`. One straight flight between two floors."""
    def add_stairwell(
        self,
        id: str | None = None,
        *,
        axis: ArrayLike | Geometry | Iterable[Geometry],
        floors: str | Iterable[str] | None = None,
        width: float | None = None,
        form: Literal["dog-leg", "straight"] | None = None,
        turn: Literal["left", "right"] | None = None,
        riser: float | None = None,
        tread: float | None = None,
        door: Literal["front", "left", "right", "none"] | None = None,
        lowest_door: Literal["front", "left", "right", "none"] | None = None,
        door_width: float | None = None,
        one_way: Literal["up", "down"] | None = None,
        opens_at: float | None = None,
        closes_at: float | None = None,
        open: ArrayLike | None = None,
        only: str | Iterable[str] | None = None,
    ) -> Self:
        """A level with one more `[[stairwell]]`. A stair through a run of floors, with its landings, walls and doors."""
    def add_door(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        edge: ArrayLike | Geometry | Iterable[Geometry],
        width: float | None = None,
        opens_at: float | None = None,
        closes_at: float | None = None,
        open: ArrayLike | None = None,
        only: str | Iterable[str] | None = None,
        one_way: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        max_flow: float | None = None,
    ) -> Self:
        """A level with one more `[[door]]`. A gap in a wall. It counts people, and can be shut."""
    def add_exit(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        edge: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        width: float | None = None,
        door: str | Iterable[str] | None = None,
        shape: Geometry | str | ArrayLike | Mapping[str, object] | None = None,
        assembly_point: bool | None = None,
        opens_at: float | None = None,
        closes_at: float | None = None,
        open: ArrayLike | None = None,
        only: str | Iterable[str] | None = None,
        one_way: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        max_flow: float | None = None,
    ) -> Self:
        """A level with one more `[[exit]]`. A doorway to the outside, or safe ground. People leave the run there."""
    def add_train(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        edge: ArrayLike | Geometry | Iterable[Geometry],
        doors: int | None = None,
        door_width: float | None = None,
        door_flow: float | None = None,
        arrives_at: float | None = None,
        every: float | None = None,
        times: int | None = None,
        dwell: float | None = None,
        capacity: int | None = None,
    ) -> Self:
        """A level with one more `[[train]]`. Trains that call at the edge of a platform, by a timetable."""
    def add_gate(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        edge: ArrayLike | Geometry | Iterable[Geometry],
        lanes: int | None = None,
        kind: Literal["ticket", "released", "turnstile", "bag-check"] | None = None,
        service_time: float | Mapping[str, object] | None = None,
        service_times: Iterable[object] | Geometry | None = None,
        one_way: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        reversed_lanes: Iterable[object] | Geometry | None = None,
        wide_lanes: Iterable[object] | Geometry | None = None,
        lane_width: float | None = None,
        opens_at: float | None = None,
        closes_at: float | None = None,
        open: ArrayLike | None = None,
        only: str | Iterable[str] | None = None,
    ) -> Self:
        """A level with one more `[[gate]]`. A row of ticket gates or turnstiles, with a service time."""
    def add_lift(
        self,
        id: str | None = None,
        *,
        stops: Iterable[object] | Geometry | None = None,
        edge: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        floors: str | Iterable[str] | None = None,
        mode: Literal["evacuation", "shuttle", "everyday", "recall"] | None = None,
        discharge: str | None = None,
        order: str | Iterable[str] | None = None,
        cars: int | None = None,
        capacity: int | None = None,
        speed: float | None = None,
        acceleration: float | None = None,
        door_time: float | None = None,
        transfer_time: float | None = None,
        wheelchair_places: int | None = None,
        bed_places: int | None = None,
        starts_at: float | None = None,
        fails_at: float | None = None,
        only: str | Iterable[str] | None = None,
    ) -> Self:
        """A level with one more `[[lift]]`. A bank of lifts, by its landing door on each floor."""
    def add_refuge(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        shape: Geometry | str | ArrayLike | Mapping[str, object],
        capacity: int | None = None,
    ) -> Self:
        """A level with one more `[[refuge]]`. Where those who cannot take stairs wait in safety, if they have no other way out."""
    def add_room(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        point: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        shape: Geometry | str | ArrayLike | Mapping[str, object] | None = None,
        use: Literal["office", "assembly", "shop", "classroom", "none"] | None = None,
        protected: bool | None = None,
    ) -> Self:
        """A level with one more `[[room]]`. Names the room that holds a point, and says what it is for."""
    def add_alarm(
        self,
        id: str | None = None,
        *,
        at: float | None = None,
        floors: str | Iterable[str] | None = None,
        rooms: str | Iterable[str] | None = None,
        on_smoke: bool | None = None,
        detectors: str | Iterable[str] | None = None,
        every: float | None = None,
        first: str | Iterable[str] | None = None,
        together: int | None = None,
        order: Literal["downwards", "upwards"] | None = None,
    ) -> Self:
        """A level with one more `[[alarm]]`. When a room, a floor or the building is warned. Pre-movement counts from then."""
    def add_smoke(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        shape: Geometry | str | ArrayLike | Mapping[str, object],
        extinction: ArrayLike | None = None,
        temperature: ArrayLike | None = None,
        co: ArrayLike | None = None,
        co2: ArrayLike | None = None,
        o2: ArrayLike | None = None,
        hcn: ArrayLike | None = None,
        starts_at: float | None = None,
        spread: float | None = None,
    ) -> Self:
        """A level with one more `[[smoke]]`. Smoke, heat and gases that you set. People slow down in it, turn back from it, and take on a dose."""
    def add_fire(
        self,
        id: str | None = None,
        *,
        fds: str | None = None,
        table: str | None = None,
        offset: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        elevation: float | None = None,
        starts_at: float | None = None,
        outside: Literal["unknown", "clear"] | None = None,
    ) -> Self:
        """A level with one more `[[fire]]`. Smoke, heat and gases as FDS or CFAST has worked them out."""
    def add_line(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        edge: ArrayLike | Geometry | Iterable[Geometry],
    ) -> Self:
        """A level with one more `[[line]]`. A counting line: it counts those who cross it."""
    def add_area(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        shape: Geometry | str | ArrayLike | Mapping[str, object],
    ) -> Self:
        """A level with one more `[[area]]`. A measured area: it gives the density and the speed inside it."""
    def add_waypoint(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        shape: Geometry | str | ArrayLike | Mapping[str, object],
        wait: float | Mapping[str, object] | None = None,
        capacity: int | None = None,
        release_at: float | None = None,
        release_every: float | None = None,
    ) -> Self:
        """A level with one more `[[waypoint]]`. A place that a crowd visits on its way out: a desk, a cloakroom."""
    def add_crowd(
        self,
        id: str | None = None,
        *,
        shape: Geometry | str | ArrayLike | Mapping[str, object] | None = None,
        count: int | None = None,
        density: float | None = None,
        use: Literal["office", "assembly", "shop", "classroom", "none"] | None = None,
        room: str | Iterable[str] | None = None,
        every_room: bool | None = None,
        positions: Iterable[object] | Geometry | None = None,
        floor: str | None = None,
        premovement: float | Mapping[str, object] | None = None,
        speed: float | Mapping[str, object] | None = None,
        exit: str | Iterable[str] | None = None,
        via: object = None,
        stand: str | Iterable[str] | None = None,
        groups: Mapping[str, object] | None = None,
        rate: float | None = None,
        rates: ArrayLike | None = None,
        arrivals: Literal["even", "random"] | None = None,
        start: float | None = None,
        every: float | None = None,
        times: int | None = None,
        alights_from: str | None = None,
        boards: str | Iterable[str] | None = None,
        stairs: bool | None = None,
        lifts: float | None = None,
        lift_patience: float | Mapping[str, object] | None = None,
        needs_help: Mapping[str, object] | None = None,
        assists: str | Iterable[str] | None = None,
        help_order: Literal["nearest", "listed"] | None = None,
        goal: Literal["exit", "wander"] | None = None,
        urgency: Literal["calm", "brisk", "eager"] | None = None,
        profile: Literal["adult", "child", "elderly", "wheelchair", "bed", "rimea", "imo"] | None = None,
        mix: Mapping[str, object] | None = None,
        age: float | Mapping[str, object] | None = None,
        stair_speed: Mapping[str, object] | None = None,
        ramp_speed: float | Mapping[str, object] | None = None,
        speeds: Iterable[object] | Geometry | None = None,
        familiar: str | Iterable[str] | None = None,
        familiarity: float | None = None,
        herding: float | None = None,
        indecision: float | None = None,
        stress: float | Mapping[str, object] | None = None,
        mobility: float | Mapping[str, object] | None = None,
        radius: float | Mapping[str, object] | None = None,
    ) -> Self:
        """A level with one more `[[crowd]]`. People, and where they start."""
    def add_prop(
        self,
        id: str | None = None,
        *,
        floor: str | None = None,
        shape: Geometry | str | ArrayLike | Mapping[str, object],
        mass: float | None = None,
        friction: float | None = None,
        height: float | None = None,
    ) -> Self:
        """A level with one more `[[prop]]`. Something loose, which a crowd can push: a barrier, a table, a bin."""
    def add_camera(
        self,
        id: str | None = None,
        *,
        target: ArrayLike | Geometry | Iterable[Geometry],
        height: float | None = None,
        span: float | None = None,
        view: Literal["2d", "3d"] | None = None,
        bearing: float | None = None,
        tilt: float | None = None,
        storey: str | None = None,
        floors: Literal["whole", "cut-away", "spread"] | None = None,
        see_through: bool | None = None,
        section: float | None = None,
        section_through: ArrayLike | Geometry | Iterable[Geometry] | None = None,
        stairwell: str | None = None,
        follows: int | None = None,
        hold: float | None = None,
    ) -> Self:
        """A level with one more `[[camera]]`. A view that has a name, for pictures, videos and the tour."""
    def add_scenario(
        self,
        id: str | None = None,
        *,
        set: Iterable[object] | Geometry | None = None,
    ) -> Self:
        """A level with one more `[[scenario]]`. A named set of changes, which a study runs beside the level."""
