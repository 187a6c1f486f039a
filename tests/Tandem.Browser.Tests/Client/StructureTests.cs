using System.Diagnostics;

namespace Tandem.Browser.Tests.Client;

/// <summary>The lint runs this check on the client. These show that it can fail.</summary>
public sealed class StructureTests
{
    [Theory]
    [InlineData("rendering/a.ts", "import { b } from \"../views/b\";", "rendering/a.ts imports views/b.ts")]
    [InlineData("rendering/a.ts", "import type { C } from \"../connection/c\";", "rendering/a.ts imports connection/c.ts")]
    [InlineData("forms/a.ts", "const load = () => import(\"../uploads/c\");", "forms/a.ts imports uploads/c.ts")]
    [InlineData("views/a.ts", "import { b } from \"./b\";", "These files import each other")]
    [InlineData("views/a.ts", "export let clock = 0;", "keeps state in 'clock'")]
    [InlineData("views/a.ts", "const views = new Map<Element, View>();", "keeps state in 'views'")]
    public async Task The_check_refuses_a_breach_of_layers_a_cycle_and_state_in_a_module(string file, string code, string complaint)
    {
        var folder = Directory.CreateTempSubdirectory("tandem-client-");
        foreach (var (name, text) in new[] { ("views/b.ts", "import { a } from \"./a\";"), (file, code) })
        {
            folder.CreateSubdirectory(Path.GetDirectoryName(name)!);
            await File.WriteAllTextAsync(Path.Combine(folder.FullName, name), text);
        }

        using var check = Process.Start(new ProcessStartInfo("node", [Repository.PathOf("client/check.mjs"), folder.FullName]) { RedirectStandardError = true })!;
        var output = await check.StandardError.ReadToEndAsync().WaitAsync(Wait.Deadline);
        await check.WaitForExitAsync();
        folder.Delete(recursive: true);

        Assert.Contains(complaint, output);
        Assert.Equal(1, check.ExitCode);
    }
}
