"""The published figures that the benchmarks are compared with, some of them rounded."""

# The lid-driven cavity: u at these heights on x = 0.5, and v at these places on y = 0.5.
CAVITY_Y = [
    0.0547, 0.0625, 0.0703, 0.1016, 0.1719, 0.2813, 0.4531, 0.5000, 0.6172, 0.7344, 0.8516,
    0.9531, 0.9609, 0.9688, 0.9766,
]
CAVITY_X = [
    0.0625, 0.0703, 0.0781, 0.0938, 0.1563, 0.2266, 0.2344, 0.5000, 0.8047, 0.8594, 0.9063,
    0.9453, 0.9531, 0.9609, 0.9688,
]
# Re = 100: Ghia, Ghia and Shin (1982).
GHIA_U = [
    -0.0372, -0.0419, -0.0478, -0.0643, -0.1015, -0.1566, -0.2109, -0.2058, -0.1364, 0.0033,
    0.2315, 0.6872, 0.7372, 0.7887, 0.8412,
]
GHIA_V = [
    0.0923, 0.1009, 0.1089, 0.1232, 0.1608, 0.1751, 0.1753, 0.0545, -0.2453, -0.2245, -0.1691,
    -0.1031, -0.0886, -0.0739, -0.0591,
]
# Re = 1000: Botella and Peyret (1998).
BOTELLA_U = [
    -0.1813, -0.2023, -0.2229, -0.3005, -0.3886, -0.2804, -0.1082, -0.0621, 0.0570, 0.1887,
    0.3372, 0.4723, 0.5169, 0.5808, 0.6644,
]
BOTELLA_V = [
    0.2807, 0.2963, 0.3099, 0.3330, 0.3769, 0.3340, 0.3254, 0.0258, -0.3202, -0.4265, -0.5264,
    -0.4104, -0.3553, -0.2937, -0.2279,
]

# The heated cavity's mean Nusselt number by Ra: Hortmann, Perić and Scheuerer (1990).
NUSSELT = {"1e4": 2.245, "1e5": 4.522, "1e6": 8.825}

# The cylinder of Schäfer and Turek (1996), converged: Nabh (1998) and FeatFlow.
DRAG = 5.5795  # Re = 20
PEAK_LIFT = 0.9866  # Re = 100
STROUHAL = 0.3018  # Re = 100

# In a free stream. The cylinder at Re = 40: Fornberg (1980); at Re = 100: Williamson (1989).
FREE_DRAG = 1.498
FREE_STROUHAL = 0.1643
SPHERE_DRAG = 1.085  # Re = 100: Fornberg (1988)
BLASIUS_SLOPE = 0.33206  # f''(0)

# Of a blast of unit energy in space, at t = 1 and for gamma = 1.4: Sedov (1959).
SEDOV_RADIUS = 1.0328

# The Taylor-Green vortex. Time and height of the peak dissipation by Re: Brachet et al. (1983),
# read off their plots.
PEAK_DISSIPATION = {100: (4.8, 0.0130), 400: (8.8, 0.01102)}
# Kinetic energy at Re = 1600 and t = 0, 0.5, ..., 10: van Rees et al. (2011), spectral on 512^3.
KINETIC_ENERGY = [
    0.12500, 0.12476, 0.12452, 0.12424, 0.12392, 0.12352, 0.12302, 0.12238, 0.12151, 0.12024,
    0.11844, 0.11617, 0.11358, 0.11056, 0.10702, 0.10304, 0.09829, 0.09270, 0.08640, 0.08023,
    0.07448,
]

# The Orszag-Tang vortex's peaks at t = 0.5 and 1: Dellar (2002), spectral.
ORSZAG_TANG = {"current": [18.24, 46.59], "vorticity": [6.758, 14.20]}

# Gartling (1990): where the flow behind the step meets the lower wall again, in channel heights.
REATTACHMENT = 6.1

# Sangani and Acrivos (1982), square array: by solid fraction, the force per length on a cylinder over
# the viscosity and the mean velocity.
ARRAY_DRAG = {0.1: 24.83, 0.2: 51.53, 0.3: 102.90, 0.4: 217.89, 0.5: 532.55}
