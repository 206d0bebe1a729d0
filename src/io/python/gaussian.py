def add(a, b):
    return a[0] + b[0], a[1] + b[1]


def multiply(a, b):
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def show(a):
    real, imaginary = a
    rest = {0: "", 1: "+i", -1: "-i"}.get(imaginary, f"{imaginary:+}i")
    return f"{real}{rest}" if real or not rest else rest.lstrip("+")
