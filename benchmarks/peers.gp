\\ The fastest ways that we found to count in PARI/GP. A table starts at one leaf.

\\ Closed forms.
labeled_binary(n) = ((2*n - 2)! / (n - 1)!) >> (n - 1);
catalan(n) = binomial(2*n - 2, n - 1) / n;
ranked(n) = (n * sqr((n - 1)!)) >> (n - 1);

\\ The table whose first term is 1, and whose term m is ratio(m) times the one before.
by_ratio(n, ratio) = my(term = 1); vector(n, m, if(m > 1, term *= ratio(m), 1));

catalan_table(n) = my(term = 1); vector(n, m, if(m > 1, term = term * (4*m - 6) / m, 1));

\\ The little Schroeder numbers. vecprod multiplies the matrices in a balanced tree.
schroeder(n) =
{
  my(steps = vecprod(vector(n - 2, i, my(m = n + 1 - i); [6*m - 9, 3 - m; m, 0])));
  (steps[1, 1] + steps[1, 2]) \ (n! / 2);
}

schroeder_table(n) =
{
  my(s = vector(n, m, 1));
  for(m = 3, n, s[m] = ((6*m - 9) * s[m - 1] + (3 - m) * s[m - 2]) / m);
  s;
}

\\ B(x) = 1 - sqrt(1 - 2x - B(x^2)), doubling the length each time.
shape_series(n) =
{
  if(n <= 1, return(x + O(x^2)));
  1 - sqrt(1 - 2*x - subst(truncate(shape_series(n \ 2)), x, x^2) + O(x^(n + 1)));
}

\\ 2A = x - 1 + MSET(A), by the Euler transform.
multifurcating_shapes(n) =
{
  my(shapes = vector(n, m, 1), forests = shapes, by_divisors = shapes);
  for(m = 2, n,
    shapes[m] = (sum(k = 1, m - 1, by_divisors[k] * forests[m - k]) + by_divisors[m]) / m;
    forests[m] = 2 * shapes[m];
    forstep(multiple = m, n, m, by_divisors[multiple] += m * shapes[m]));
  shapes;
}

\\ The row sums of Ward's triangle, which counts labeled trees by their internal nodes.
labeled_multifurcating(n) =
{
  my(row = [1], terms = vector(n, m, 1));
  for(m = 3, n,
    row = vector(m - 1, k, if(k < m - 1, k * row[k]) + if(k > 1, (m + k - 2) * row[k - 1]));
    terms[m] = vecsum(row));
  terms;
}

\\ Z(m) is the sum of S(m, k) Z(k) over k < m, where S is the Stirling number of the second kind.
ranked_with_ties(n) =
{
  my(row = [1], terms = vectorv(n));
  terms[1] = 1;
  for(m = 2, n,
    row = vector(m, k, if(k < m, k * row[k]) + if(k > 1, row[k - 1]));
    terms[m] = row * terms[1..m]);
  terms;
}

fubini(n) =
{
  my(c = 0, b = 1, total = 0);
  for(i = 0, n,
    c = 2*c + if(i % 2, -b, b);
    total += c * (n - i)^n;
    b = b * (n + 1 - i) \ (i + 1));
  total;
}

fubini_table(n) = Vec(serlaplace(1 / (2 - exp(x + O(x^n)))));

\\ Zigzag numbers 0 to n - 1: Euler numbers at even places, and tangent numbers at odd ones.
zigzag_table(n) =
{
  my(euler = eulervec(n \ 2), bernoulli = bernvec(n \ 2));
  vector(n, m, abs(if(m % 2, euler[m \ 2 + 1], bernoulli[m / 2 + 1] * (4^m - 2^m) / m)));
}

\\ The row sums of the triangle of Gascuel et al. (2003), equation 5.
duplication_table(n) =
{
  my(row = vector(2*n), terms = vector(n, m, 1));
  row[1] = 1;
  for(m = 2, n,
    for(k = m, 2*m - 3, row[k] += row[k - 1]);
    terms[m] = row[2*m - 2] = row[2*m - 1] = row[2*m - 3]);
  terms;
}

\\ The differences of equation 1 of the same paper, with a running sum over m/2 <= j < m.
history_table(n) =
{
  my(terms = vector(n, m, 1), window = 1);
  for(m = 2, n - 1,
    terms[m + 1] = (m + 1) * terms[m] - window;
    window += terms[m];
    if(m % 2 == 0, window -= terms[m / 2]));
  terms;
}

\\ Equation 21 of Billey et al., level by level. At level h, sums[j + 1] is r(h, j, n - j 2^h).
tangled_chains(n, trees) =
{
  my(sums = [1]);
  forstep(h = logint(n, 2), 0, -1,
    my(above = sums, top = n >> h);
    sums = vector(top + 1);
    for(j = if(h, 0, top), top,
      my(total = above[1], s = n - (j << h));
      forstep(m = j, 1, -1,
        total *= (2 * (s + (m << h)) - 1)^trees / (m << h);
        if((j - m) % 2, total += above[(j - m + 1) / 2 + 1]));
      sums[j + 1] = total));
  sums[n + 1] / (2*n - 1)^trees;
}

\\ Plane and labeled trees with arities 2 and 3, by recurrences that were derived by hand.
plane_up_to_ternary(n) =
{
  my(t = vector(n, m, 1));
  for(m = 1, n - 2,
    t[m + 2] = (11*(m + 1)*(2*m + 1) * t[m + 1] + 3*(9*m^2 - 1) * t[m]) / (5*(m + 1)*(m + 2)));
  t;
}

labeled_up_to_ternary(n) =
{
  my(t = vector(n, m, 1));
  for(m = 1, n - 2, t[m + 2] = (12*(2*m + 1) * t[m + 1] + (9*m^2 - 1) * t[m]) / 11);
  t;
}

\\ The lowest node of a ranked tree merges two or three leaves.
ranked_up_to_ternary(n) =
{
  my(t = vector(n, m, 1));
  for(m = 3, n, t[m] = binomial(m, 2) * t[m - 1] + binomial(m, 3) * t[m - 2]);
  t;
}
