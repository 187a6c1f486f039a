using Tandem.History;
using Tandem.Hosting;

namespace Tandem;

/// <summary>Configures Tandem for the whole app.</summary>
public sealed class TandemBuilder
{
    internal TandemBuilder(IServiceCollection services) => Services = services;

    /// <summary>The app's services.</summary>
    public IServiceCollection Services { get; }

    /// <summary>Puts a layout around every view, outside those of its groups and endpoint.</summary>
    public TandemBuilder WithLayout(Func<LivePage, Html> layout) => WithDefault(new LayoutMetadata(layout));

    /// <summary>Sets the document of every view whose groups and endpoint name none.</summary>
    public TandemBuilder WithDocument(Func<LivePage, Html> document) => WithDefault(new DocumentMetadata(document));

    /// <summary>Has every view hold no connection, unless its group or endpoint says otherwise.</summary>
    public TandemBuilder WithHttpOnly(bool enabled = true) => WithDefault(new HttpOnlyMetadata(enabled));

    /// <summary>Retains the messages of each topic, and the broadcasts of each channel, whose name matches a pattern.</summary>
    /// <param name="pattern">As for <c>MapChannel</c>: <c>news</c>, <c>room:{id}</c> or <c>room:*</c>. The most specific one holds.</param>
    /// <param name="count">How many of the last messages to keep.</param>
    /// <param name="age">How long to keep each. Give this, the count or both.</param>
    public TandemBuilder WithHistory(string pattern, int? count = null, TimeSpan? age = null)
    {
        if ((count is null && age is null) || count <= 0 || age <= TimeSpan.Zero || age?.TotalDays > 36500)
        {
            throw new ArgumentException($"The history of '{pattern}' needs a positive count, a positive age of at most a century, or both.");
        }

        Services.AddSingleton(new RetentionRule(new(pattern), new(count ?? int.MaxValue, age)));
        return this;
    }

    /// <summary>
    /// Stores sessions, history, persistent shared objects and, unless the app has chosen a place for them, the Data Protection keys
    /// in files, so that they outlive a restart of a single node.
    /// </summary>
    /// <remarks>
    /// One process at a time can use the folder. A second waits for <see cref="TandemOptions.DrainTimeout"/> and 5 seconds more,
    /// and then fails to start with an <see cref="IOException"/>.
    /// </remarks>
    /// <param name="folder">Absolute, or relative to the content root. It is created if need be.</param>
    public TandemBuilder UseFileStorage(string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        FileStorageSetup.Add(Services, folder);
        return this;
    }

    private TandemBuilder WithDefault(object metadata)
    {
        Services.AddSingleton(new AppMetadata(metadata));
        return this;
    }
}
