//! Writes small IFC models. Every element is made of upright prisms, or of one that lies on its side.

pub struct Model {
    schema: &'static str,
    /// In a metre.
    units: f64,
    entities: Vec<String>,
    /// The placement that all else is relative to.
    site: usize,
}

/// An outline, and the heights of its bottom and its top.
pub type Prism = (Vec<[f64; 2]>, [f64; 2]);

pub fn block([x0, y0, x1, y1]: [f64; 4], heights: [f64; 2]) -> Prism {
    (vec![[x0, y0], [x1, y0], [x1, y1], [x0, y1]], heights)
}

impl Model {
    pub fn new() -> Self {
        Self::placed("IFC4", 1.0, [0.0; 2], [1.0, 0.0])
    }

    /// With its origin `at` a place on the map, and its x axis `along` a direction.
    pub fn placed(schema: &'static str, units: f64, at: [f64; 2], along: [f64; 2]) -> Self {
        let mut model = Self { schema, units, entities: Vec::new(), site: 0 };
        let prefix = if units == 1000.0 { ".MILLI." } else { "$" };
        let unit = model.add(format!("IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)"));
        let units = model.add(format!("IFCUNITASSIGNMENT((#{unit}))"));
        let world = model.axes([0.0; 3], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]);
        let context = model.add(format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#{world},$)"));
        model.add(format!("IFCPROJECT('p',$,'Project',$,$,$,$,(#{context}),#{units})"));
        let site = model.axes([at[0], at[1], 0.0], [0.0, 0.0, 1.0], [along[0], along[1], 0.0]);
        model.site = model.add(format!("IFCLOCALPLACEMENT($,#{site})"));
        model
    }

    fn add(&mut self, entity: String) -> usize {
        self.entities.push(entity);
        self.entities.len()
    }

    fn point(&mut self, at: &[f64]) -> usize {
        let each: Vec<String> = at.iter().map(|metres| format!("{:.6}", metres * self.units)).collect();
        self.add(format!("IFCCARTESIANPOINT(({}))", each.join(",")))
    }

    fn axes(&mut self, at: [f64; 3], z: [f64; 3], x: [f64; 3]) -> usize {
        let [z, x] = [z, x].map(|[x, y, z]| self.add(format!("IFCDIRECTION(({x:.9},{y:.9},{z:.9}))")));
        let at = self.point(&at);
        self.add(format!("IFCAXIS2PLACEMENT3D(#{at},#{z},#{x})"))
    }

    fn extrusion(&mut self, outline: &[[f64; 2]], axes: usize, depth: f64) -> usize {
        let corners: Vec<String> = outline.iter().map(|corner| format!("#{}", self.point(corner))).collect();
        let line = self.add(format!("IFCPOLYLINE(({},{}))", corners.join(","), corners[0]));
        let profile = self.add(format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{line})"));
        let up = self.add("IFCDIRECTION((0.,0.,1.))".to_owned());
        self.add(format!("IFCEXTRUDEDAREASOLID(#{profile},#{axes},#{up},{:.6})", depth * self.units))
    }

    /// `rest` are its attributes after its shape.
    fn product(&mut self, kind: &str, name: &str, solids: &[usize], rest: &str) -> usize {
        const CONTEXT: usize = 7;
        let solids: Vec<String> = solids.iter().map(|solid| format!("#{solid}")).collect();
        let body = self.add(format!("IFCSHAPEREPRESENTATION(#{CONTEXT},'Body','SweptSolid',({}))", solids.join(",")));
        let (shape, site) = (self.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))")), self.site);
        self.add(format!("{kind}('e{shape}',$,'{name}',$,$,#{site},#{shape},{rest})"))
    }

    pub fn element(&mut self, kind: &str, name: &str, prisms: &[Prism], rest: &str) -> usize {
        let mut solid = |(outline, [low, high]): &Prism| {
            let axes = self.axes([0.0, 0.0, *low], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]);
            self.extrusion(outline, axes, high - low)
        };
        let solids: Vec<usize> = prisms.iter().map(&mut solid).collect();
        self.product(kind, name, &solids, rest)
    }

    /// With an outline in x and z, from one y to another.
    pub fn sideways(&mut self, kind: &str, outline: &[[f64; 2]], [south, north]: [f64; 2], rest: &str) {
        let axes = self.axes([0.0, north, 0.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]);
        let solid = self.extrusion(outline, axes, north - south);
        self.product(kind, "", &[solid], rest);
    }

    pub fn storey(&mut self, name: &str, height: f64) {
        let (axes, site) = (self.axes([0.0, 0.0, height], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]), self.site);
        let place = self.add(format!("IFCLOCALPLACEMENT(#{site},#{axes})"));
        self.add(format!("IFCBUILDINGSTOREY('s{place}',$,'{name}',$,$,#{place},$,$,.ELEMENT.,$)"));
    }

    pub fn slab(&mut self, rect: [f64; 4], top: f64) -> usize {
        self.element("IFCSLAB", "Slab", &[block(rect, [top - 0.2, top])], "$,.FLOOR.")
    }

    pub fn space(&mut self, name: &str, rect: [f64; 4], floor: f64) {
        self.element("IFCSPACE", name, &[block(rect, [floor, floor + 2.8])], "$,.ELEMENT.,.INTERNAL.,$");
    }

    pub fn wall(&mut self, rect: [f64; 4], floor: f64) -> usize {
        self.element("IFCWALL", "Wall", &[block(rect, [floor, floor + 2.8])], "$,$")
    }

    /// Four that are 0.2 m thick, outside `rect`: south, east, north and west.
    pub fn walls_round(&mut self, [x0, y0, x1, y1]: [f64; 4], floor: f64) -> [usize; 4] {
        let [south, north] = [[y0 - 0.2, y0], [y1, y1 + 0.2]].map(|[low, high]| [x0 - 0.2, low, x1 + 0.2, high]);
        [south, [x1, y0, x1 + 0.2, y1], north, [x0 - 0.2, y0, x0, y1]].map(|rect| self.wall(rect, floor))
    }

    pub fn opening(&mut self, host: usize, hole: Prism) -> usize {
        let opening = self.element("IFCOPENINGELEMENT", "", &[hole], "$,$");
        self.add(format!("IFCRELVOIDSELEMENT('v{opening}',$,$,$,#{host},#{opening})"));
        opening
    }

    /// `rect` is the piece of its wall that it takes the place of.
    fn filling(&mut self, kind: &str, wall: usize, [x0, y0, x1, y1]: [f64; 4], heights: [f64; 2]) {
        // Openings are deeper than their walls, and leaves thinner.
        let deeper = |by: f64| if x1 - x0 > y1 - y0 { [x0, y0 - by, x1, y1 + by] } else { [x0 - by, y0, x1 + by, y1] };
        let opening = self.opening(wall, block(deeper(0.3), heights));
        self.fill(opening, kind, block(deeper(-0.07), heights));
    }

    pub fn fill(&mut self, opening: usize, kind: &str, leaf: Prism) {
        let filling = self.element(kind, "Entrance", &[leaf], "$,$,$");
        self.add(format!("IFCRELFILLSELEMENT('f{filling}',$,$,$,#{opening},#{filling})"));
    }

    /// Of 12 m by 8 m, with a way out in its south wall. Returns its walls.
    pub fn hall(&mut self) -> [usize; 4] {
        self.slab([-0.2, -0.2, 12.2, 8.2], 0.0);
        let walls = self.walls_round([0.0, 0.0, 12.0, 8.0], 0.0);
        self.door(walls[0], [5.0, -0.2, 6.3, 0.0], 0.0);
        walls
    }

    pub fn door(&mut self, wall: usize, rect: [f64; 4], floor: f64) {
        self.filling("IFCDOOR", wall, rect, [floor, floor + 2.1]);
    }

    /// It reaches down to the floor.
    pub fn window(&mut self, wall: usize, rect: [f64; 4], floor: f64) {
        self.filling("IFCWINDOW", wall, rect, [floor, floor + 2.1]);
    }

    pub fn text(&self) -> String {
        let entities: String =
            (1..).zip(&self.entities).map(|(number, entity)| format!("#{number}={entity};\n")).collect();
        let header = format!("FILE_DESCRIPTION((''),'2;1');\nFILE_SCHEMA(('{}'));", self.schema);
        format!("ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{entities}ENDSEC;\nEND-ISO-10303-21;\n")
    }

    /// Two storeys of 12 m by 8 m. The lower has an office behind a door, and a way out in the south wall.
    /// The upper floor has a hole of `well`, and an outer door of its own.
    pub fn two_storeys(mut self, well: [f64; 4]) -> Self {
        self.storey("Ground floor", 0.0);
        self.storey("Foundations", -1.2);
        self.storey("B\\X2\\00FC\\X0\\ros", 3.0);
        let [_, _, north, _] = self.hall();
        self.window(north, [1.0, 8.0, 3.0, 8.2], 0.0);
        let partition = self.wall([4.0, 0.0, 4.2, 8.0], 0.0);
        self.door(partition, [4.0, 1.0, 4.2, 2.0], 0.0);
        let upper = self.slab([-0.2, -0.2, 12.2, 8.2], 3.0);
        self.opening(upper, block(well, [2.5, 3.5]));
        let [south, ..] = self.walls_round([0.0, 0.0, 12.0, 8.0], 3.0);
        self.door(south, [1.0, -0.2, 2.0, 0.0], 3.0);
        self.element("IFCCOLUMN", "", &[block([2.0, 4.0, 2.5, 4.5], [3.0, 5.8])], "$,$");
        self.slab([-0.2, -0.2, 12.2, 8.2], 6.0);
        self
    }

    /// As one lump, in the well of `with_dog_leg`: eight treads east, a landing, and eight back.
    pub fn with_dog_leg(self) -> Self {
        let mut model = self.two_storeys([7.0, 5.4, 10.5, 8.0]);
        let tread = |step: f64, [x, y]: [f64; 2]| block([x, y, x + 0.28, y + 1.2], [step / 6.0 - 0.05, step / 6.0]);
        let up = (1..9).map(f64::from).map(|step| tread(step, [7.0 + (step - 1.0) * 0.28, 5.4]));
        let back = (1..9).map(f64::from).map(|step| tread(9.0 + step, [9.24 - step * 0.28, 6.8]));
        let treads: Vec<Prism> = up.chain(back).chain([block([9.24, 5.4, 10.5, 8.0], [1.35, 1.5])]).collect();
        model.element("IFCSTAIR", "Stair", &treads, "$,.HALF_TURN_STAIR.");
        model
    }
}
