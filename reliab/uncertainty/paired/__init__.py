"""The paired model: θrc from the control beams, and θ of the FRP from what each beam gained."""
