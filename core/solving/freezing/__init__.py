"""Which design specifications the laws of the hardware replace.

`point` linearises the design, `levels` and `claims` say what each law may take, and `choice` matches all laws at once.
`trial` tries a match against the `phases` that streams must keep, `doubts` finds other ways of control, and `decision`
settles on one. `imposing` changes the flowsheet, `kept` remembers its design, and `relaying` renews a unit's laws.
"""
