"""The kinds of quantity that keys hold and results show."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its name in messages, its SI unit, and two ways to write one."""

    name: str
    si: str
    examples: tuple[str, str]

    @property
    def remedy(self) -> str:
        return f'write {self.name} such as "{self.examples[0]}" or "{self.examples[1]}"'


LENGTH = Kind("a length", "m", ("25.4 mm", "1 in"))
PER_LENGTH = Kind("a count per length", "1/m", ("394 /m", "10 /in"))
ANGLE = Kind("an angle", "rad", ("45 deg", "0.8 rad"))
TEMPERATURE = Kind("a temperature", "K", ("100 degC", "212 degF"))
POWER = Kind("a heat flow", "W", ("500 kW", "1.7 MMBtu/h"))
HEAT_FLUX = Kind("a heat flux", "W/m²", ("900 W/m^2", "285 Btu/h/ft^2"))
COEFFICIENT = Kind("a heat transfer coefficient", "W/(m² K)", ("40 W/m^2/K", "7 Btu/h/ft^2/degF"))
FOULING = Kind("a fouling resistance", "m² K/W", ("0.0002 m^2 K/W", "0.001 h ft^2 degF/Btu"))
CONDUCTIVITY = Kind("a thermal conductivity", "W/(m K)", ("205 W/m/K", "118 Btu/h/ft/degF"))
VELOCITY = Kind("a velocity", "m/s", ("3 m/s", "600 ft/min"))
MASS_FLOW = Kind("a mass flow", "kg/s", ("12 kg/s", "95000 lb/h"))
AIR_FLOW = Kind("a flow of air", "kg/s", ("130 kg/s", "1030000 lb/h"))  # or a standard volume
MASS_FLUX = Kind("a mass flux of air", "kg/(m² s)", ("3.4 kg/m^2/s", "550 SFPM"))  # or a standard velocity
VOLUME_FLOW = Kind("an actual volume flow", "m³/s", ("110 m^3/s", "230000 ACFM"))
DENSITY = Kind("a density", "kg/m³", ("980 kg/m^3", "61 lb/ft^3"))
VISCOSITY = Kind("a dynamic viscosity", "Pa s", ("0.00045 Pa s", "0.45 cP"))
KINEMATIC_VISCOSITY = Kind("a kinematic viscosity", "m²/s", ("4.6e-7 m^2/s", "0.46 cSt"))
SPECIFIC_HEAT = Kind("a specific heat", "J/(kg K)", ("4.19 kJ/kg/K", "1 Btu/lb/degF"))
LATENT_HEAT = Kind("a latent heat", "J/kg", ("2300 kJ/kg", "990 Btu/lb"))
SURFACE_TENSION = Kind("a surface tension", "N/m", ("0.066 N/m", "66 dyn/cm"))
PRESSURE = Kind("a pressure", "Pa", ("101.3 kPa", "14.7 psi"))
AIR_PRESSURE_DROP = Kind("a pressure drop", "Pa", ("120 Pa", "0.0174 psi"))
PRESSURE_DROP = Kind("a pressure drop", "Pa", ("50 kPa", "7 psi"))
SHAFT_POWER = Kind("a power", "W", ("15 kW", "20 hp"))
CAPACITY_RATE = Kind("a capacity rate", "W/K", ("42 kW/K", "80000 Btu/h/degF"))
AREA = Kind("an area", "m²", ("10 m^2", "108 ft^2"))
SPAN = Kind("a length", "m", ("6 m", "20 ft"))  # too long for millimetres
TEMPERATURE_DIFFERENCE = Kind("a temperature difference", "K", ("10 K", "18 degR"))
