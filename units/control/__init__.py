"""Sensors, actuators and controllers. Wherever one takes a number, it also takes a variable or an expression."""

from .actuator import Actuator
from .pid import PID
from .sensor import Sensor

__all__ = ["PID", "Actuator", "Sensor"]
