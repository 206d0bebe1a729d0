def add(a, b):
    padded = zip(a + [0] * len(b), b + [0] * (len(a) - len(b)), strict=False)
    return [(x + y) % MODULUS if MODULUS else x + y for x, y in padded]


def multiply(a, b):
    product = []
    for degree, x in enumerate(a):
        product = add(product, [0] * degree + [x * y for y in b])
    return product


def show(a):
    text = ""
    for degree, x in reversed(list(enumerate(a))):
        power = "x" if degree == 1 else f"x^{degree}"
        term = str(abs(x)) if degree == 0 else power if abs(x) == 1 else f"{abs(x)}*{power}"
        if x:
            text += (" - " if x < 0 else " + ") + term if text else "-" * (x < 0) + term
    return text or "0"
