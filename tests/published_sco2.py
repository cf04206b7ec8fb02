"""The published states of the recompression cycle: temperature in °C, pressure in bar.

M. Penkuhn and G. Tsatsaronis, Exergoeconomic analyses of different sCO2 cycle configurations, 6th International
Supercritical CO2 Power Cycles Symposium, 2018, as tabulated in the sCO2 example of TESPy.
"""

STATES = {
    "compressor.inlet": (35, 75),
    "compressor.outlet": (123.26, 258.4),
    "heater.inlet": (433.63, 257),
    "turbine.inlet": (600, 250),
    "turbine.outlet": (456.95, 77.95),
    "splitter.inlet": (128.26, 75.15),
    "recompressor.outlet": (264.11, 257.51),
    "mixer.outlet": (264.11, 257.51),
    "low_recuperator.hot_inlet": (269.11, 76.94),
}
