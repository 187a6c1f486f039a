namespace Tandem.Browser.Tests.Engines;

/// <summary>The seeds of the random tests. They are fixed, unless TANDEM_SEEDS has others: one, as <c>7</c>, or a range, as <c>100-199</c>.</summary>
internal static class Seeds
{
    public static IEnumerable<int> Take(int count)
    {
        if (Environment.GetEnvironmentVariable("TANDEM_SEEDS") is not { Length: > 0 } asked)
        {
            return Enumerable.Range(0, count);
        }

        var ends = asked.Split('-').Select(int.Parse).ToList();
        return Enumerable.Range(ends[0], ends[^1] - ends[0] + 1);
    }

    /// <summary>Says how to run the present test again with this seed alone.</summary>
    public static string Repeat(int seed) =>
        $"To repeat: TANDEM_SEEDS={seed} ./test.sh -method '{TestContext.Current.TestClass!.TestClassName}.{TestContext.Current.TestMethod!.MethodName}'\n";
}
