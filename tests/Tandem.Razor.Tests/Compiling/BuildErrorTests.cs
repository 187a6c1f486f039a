using System.Text.RegularExpressions;
using Tandem.Razor.Tests.Support;

namespace Tandem.Razor.Tests.Compiling;

/// <summary>Takes a real build, since the analyzer reads what the SDK's Razor compiler writes.</summary>
public sealed partial class BuildErrorTests
{
    [Fact]
    public async Task Each_mistake_in_a_template_is_reported_on_its_line()
    {
        await using var build = new ScratchApp("Faulty", "build");

        var output = await build.OutputAsync();

        Assert.Equal(
            [
                "Mistakes 2 error TDM0601", "Mistakes 3 error TDM0601", "Mistakes 4 error TDM0103", "Mistakes 5 error TDM0103", "Mistakes 6 warning TDM0603",
                "Mistakes 7 error TDM0103", "Mistakes 8 error TDM0103", "Typos 2 warning TDM0102", "Typos 3 warning TDM0101",
                "Typos 4 warning TDM0105", "Untyped 1 error TDM0601",
            ],
            output.Select(line => Finding().Match(line)).Where(match => match.Success).Select(match => match.Result("$1 $2 $3")).Distinct().Order());
        Assert.Contains(output, line => line.Contains("Did you mean 'save'?", StringComparison.Ordinal));
    }

    [GeneratedRegex(@"(\w+)[\w.]*\((\d+),[\d,]+\): (\w+ \w+):")]
    private static partial Regex Finding();
}
