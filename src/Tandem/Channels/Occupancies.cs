namespace Tandem.Channels;

/// <summary>Counts each channel's members on this node, so that the hooks for the first and the last take strict turns.</summary>
internal sealed class Occupancies
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Occupancy> byName = [];

    /// <summary>Counts a member in, unless this throws. While <paramref name="first"/> runs, others who come wait.</summary>
    public async ValueTask<Occupancy> EnterAsync(string name, Func<CancellationToken, ValueTask> first, CancellationToken token)
    {
        var occupancy = Hold(name);
        try
        {
            await occupancy.EnterAsync(first, token);
            return occupancy;
        }
        catch
        {
            Release(occupancy);
            throw;
        }
    }

    /// <summary>Counts a member out, also if <paramref name="last"/> throws.</summary>
    public async ValueTask LeaveAsync(Occupancy occupancy, Func<ValueTask> last)
    {
        try
        {
            await occupancy.LeaveAsync(last);
        }
        finally
        {
            Release(occupancy);
        }
    }

    private Occupancy Hold(string name)
    {
        lock (gate)
        {
            var occupancy = byName[name] = byName.GetValueOrDefault(name) ?? new(name);
            occupancy.Holders++;
            return occupancy;
        }
    }

    private void Release(Occupancy occupancy)
    {
        lock (gate)
        {
            if (--occupancy.Holders == 0)
            {
                byName.Remove(occupancy.Name);
            }
        }
    }
}

/// <summary>The members that one channel has on this node.</summary>
#pragma warning disable CA1001 // Neither the semaphore nor the token source has a timer or wait handle.
internal sealed class Occupancy(string name)
#pragma warning restore CA1001
{
    private readonly SemaphoreSlim turn = new(1);
    private CancellationTokenSource? vacated;
    private int members;

    public string Name => name;

    /// <summary>Its members, and those who are coming or going. <see cref="Occupancies"/> counts them under its lock.</summary>
    public int Holders { get; set; }

    public async ValueTask EnterAsync(Func<CancellationToken, ValueTask> first, CancellationToken token)
    {
        await turn.WaitAsync(token);
        try
        {
            await (members == 0 ? first((vacated = new()).Token) : default);
            members++;
        }
        catch
        {
            await VacateAsync();
            throw;
        }
        finally
        {
            turn.Release();
        }
    }

    public async ValueTask LeaveAsync(Func<ValueTask> last)
    {
        await turn.WaitAsync();
        try
        {
            if (--members == 0)
            {
                await VacateAsync();
                await last();
            }
        }
        finally
        {
            turn.Release();
        }
    }

    private Task VacateAsync() => vacated!.CancelAsync();
}
