using System.Collections.Concurrent;
using System.Security.Claims;
using Microsoft.AspNetCore.Authorization;

namespace Tandem.Tests.Guards;

/// <summary>What lies behind the guards. It notes each time that app code was reached.</summary>
internal sealed class Vault
{
    public const string Secret = "crown-jewels";
    public const string Door = "door";

    public ConcurrentQueue<string> Visits { get; } = new();

    public string Open(string where)
    {
        Visits.Enqueue(where);
        return Secret;
    }

    public static string RolesOf(ClaimsPrincipal user) => $"roles:{string.Join('+', user.FindAll(ClaimTypes.Role).Select(claim => claim.Value))};";
}

internal partial class OpenPage(Vault vault) : LiveView
{
    string shown = "";

    protected internal override ValueTask ParamsChangedAsync()
    {
        shown = vault.Open("page");
        return default;
    }

    [LiveEvent] string Take() => vault.Open("event");

    protected override Html Render() => $"""<p>{shown}</p><form live-submit="take"></form>""";
}

[Authorize(Policy = Vault.Door)]
internal sealed class DoorPage(Vault vault) : OpenPage(vault);

/// <summary>Open to all, with guarded things on it.</summary>
internal sealed partial class Hall(Vault vault) : LiveView
{
    int count;

    [LiveEvent] int Add() => ++count;

    [LiveEvent, Authorize(Policy = Vault.Door)] string Take() => vault.Open("event");

    [LiveEvent] void Go(string url) => Navigate(url);

    protected override Html Render() => $"""
        <p>{Vault.RolesOf(User)}</p><form live-submit="take"></form>
        {Html.If(Params["with"] == "safe", Html.Component<Safe>("safe"))}{Html.If(Params["with"] == "till", Html.Component<Till>("till"))}
        """;
}

[Authorize(Policy = Vault.Door)]
internal sealed partial class Safe(Vault vault) : LiveComponent
{
    string shown = "";

    protected internal override ValueTask MountAsync()
    {
        shown = vault.Open("component");
        return default;
    }

    [LiveEvent] string Crack() => vault.Open("event");

    protected override Html Render() => $"<b>{shown}</b>";
}

internal abstract partial class Drawer(Vault vault) : LiveComponent
{
    [LiveEvent, Authorize(Policy = Vault.Door)] protected virtual string Pull() => vault.Open("event");
}

/// <summary>Its handler's attribute is inherited.</summary>
internal sealed partial class Till(Vault vault) : Drawer(vault)
{
    [LiveEvent] protected override string Pull() => base.Pull();

    protected override Html Render() => $"<b>till</b>";
}

internal partial class OpenRoom(Vault vault) : LiveChannel
{
    protected internal override ValueTask<object?> JoinAsync() => new(vault.Open("channel"));

    [LiveEvent] Html Roles() => $"<p>{Vault.RolesOf(User)}</p>";
}

[Authorize(Policy = Vault.Door)]
internal sealed class DoorRoom(Vault vault) : OpenRoom(vault);

internal sealed partial class Lobby(Vault vault) : LiveChannel
{
    [LiveEvent] string Roles() => Vault.RolesOf(User);

    [LiveEvent, Authorize(Policy = Vault.Door)] Html Take() => $"<p>{vault.Open("event")}</p>";
}

internal partial class OpenCalls(Vault vault)
{
    [LiveEvent] string Fetch() => vault.Open("call");
}

[Authorize(Policy = Vault.Door)]
internal sealed partial class DoorCalls(Vault vault) : OpenCalls(vault)
{
    [LiveEvent, AllowAnonymous] string Hours() => "9 to 5";
}

[AllowAnonymous]
internal sealed partial class DeskCalls(Vault vault)
{
    [LiveEvent, Authorize(Policy = Vault.Door)] string Take() => vault.Open("call");
}

[Synced]
internal sealed partial class OpenLedger
{
    public partial string Text { get; set; } = Vault.Secret;

    [Writable] public partial int Sum { get; set; }
}

[Synced, Authorize(Policy = Vault.Door)]
internal sealed partial class DoorLedger
{
    public partial string Text { get; set; } = Vault.Secret;
}
