"""Three measured compressors, in the few numbers that the tests need without the files of the rigs."""

# D. Eckardt, J. Fluids Eng. 98 (1976) 390. The inlet angles and thicknesses are as TurboFlow has them.
ECKARDT_O = {
    "machine": "centrifugal_compressor",
    "fluid": "Air",
    "inlet_hub_radius": "45 mm",
    "inlet_shroud_radius": "140 mm",
    "inlet_blade_angle": "55.5 deg",
    "inlet_blade_angle_shroud": "63 deg",
    "inlet_blade_thickness": "2.11 mm",
    "exit_radius": "200 mm",
    "exit_width": "26 mm",
    "backsweep": 0,
    "exit_blade_thickness": "1.08 mm",
    "blades": 20,
    "splitters": 0,
    "axial_length": "130 mm",
    "tip_clearance": "0.5 mm",
    "vaneless_exit_radius": "337.4 mm",
    "vaneless_exit_width": "15.41 mm",
}
ECKARDT_POINT = {"speed": "14000 rpm", "mass_flow": 5.31}
ECKARDT_MEASURED = {"pressure_ratio_tt": 2.08, "efficiency_tt": 0.888}

# G. Medic and others, NASA/CR-2014-218114/REV1, with the angles and throats of NASA's turbo-design.
HECC = {
    "machine": "centrifugal_compressor",
    "fluid": "Air",
    **{
        name: (value, "deg" if "angle" in name or name == "backsweep" else "mm^2" if "area" in name else "mm")
        for name, value in dict(
            inlet_hub_radius=40.48, inlet_shroud_radius=107.98, inlet_blade_angle=45.5, inlet_blade_angle_shroud=55.2,
            inlet_blade_thickness=2.94, throat_area=20525, exit_radius=215.8, exit_width=15.47, backsweep=36,
            exit_blade_thickness=0.58, axial_length=133.8, tip_clearance=0.305, vaneless_exit_radius=231.3,
            vaneless_exit_width=14.2, vane_inlet_angle=79.6, vane_exit_angle=36.7, vane_exit_radius=284.6,
            vane_exit_width=14.2, vane_throat_area=5983, deswirl_radius=306.2, deswirl_width=12.2, deswirl_chord=61.8,
            deswirl_inlet_angle=48.1, deswirl_exit_angle=3.2,
        ).items()
    },
    **{"blades": 15, "splitters": 15, "vanes": 20, "vane_splitters": 20, "deswirl_vanes": 60},
}  # fmt: skip
# Readings 5089 and 5080 of NASA's archive, at 21 763 rpm.
HECC_SPEED, HECC_CHOKING_FLOW = "21763 rpm", 5.2387
HECC_MEASURED = {"mass_flow": 4.9053, "pressure_ratio_tt": 4.6752, "efficiency_tt": 0.8233}

# G. Eisenlohr, H. Krain, F.-A. Richter and V. Tiede, ASME GT-2002-30394. At 50 000 rpm and 2.55 kg/s it gives a
# pressure ratio of 5.68 for a work of 0.68 u2², and it chokes at 2.86 kg/s.
SRV2 = {
    "machine": "centrifugal_compressor",
    "fluid": "Air",
    **{
        name: (value, "deg" if "angle" in name or name == "backsweep" else "mm^2" if "area" in name else "mm")
        for name, value in dict(
            inlet_hub_radius=30, inlet_shroud_radius=78, inlet_blade_angle=56.5, inlet_blade_angle_shroud=63.5,
            inlet_blade_thickness=1, throat_area=8650, exit_radius=112, exit_width=10.2, backsweep=38,
            exit_blade_thickness=1.4, axial_length=75, blade_length=126.9, tip_clearance=0.4,
            vaneless_exit_radius=211.7, vaneless_exit_width=5.56,
        ).items()
    },
    **{"blades": 13, "splitters": 13, "splitter_length_ratio": 0.8},
}  # fmt: skip
