//! The page's server. Each request carries its whole session, so any number of tabs share one
//! stepper. The stepper stays on the calling thread; the sockets have another, which can report
//! progress and cancel while it is busy.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use tokio::runtime::Runtime;
use tokio::sync::oneshot;

use super::command::Reply;
use super::page::{self, Failure, Moment, Outline, Story};
use super::session::Session;
use super::snapshot::Snapshot;
use super::stepper::Stepper;
use super::{Answer, Problem};
use crate::eval::Interrupt;
use crate::search::Counts;
use crate::trace::Format;

/// A request to `/api/run`.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Order {
    /// The session to start from. With none, it is the one that the server was started with.
    session: Option<Session>,
    /// A line as typed in `tlars repl`.
    command: String,
    /// The text of a saved behaviour to open.
    load: Option<String>,
    /// A file to give back as the text of the reply, in place of running a command.
    download: Option<Download>,
    /// Whether to send the graph of states; by default, if there is no message to draw.
    graph: Option<bool>,
    /// The revision of the spec that the page has.
    revision: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Download {
    Behaviour,
    Page,
}

/// The answer to an [`Order`]: all that the page needs to draw itself again.
#[derive(Serialize)]
struct Frame {
    session: Session,
    revision: u64,
    /// Sent only if the page's copy is out of date.
    spec: Option<Outline>,
    history: Story,
    moment: Moment,
    remarks: Vec<String>,
    /// Why the order failed.
    errors: Vec<Failure>,
    reply: Option<Reply>,
    /// Why the spec's files cannot be loaded as they stand.
    unloadable: Vec<Failure>,
}

/// The answer of `/api/status`, which the page polls.
#[derive(Serialize)]
struct Status {
    revision: u64,
    /// Whether the spec's files have changed since that revision.
    changed: bool,
    /// How far the search has come, if one is running.
    search: Option<SearchProgress>,
}

#[derive(Serialize)]
struct SearchProgress {
    distinct: u64,
    depth: usize,
}

/// What the stepper's thread and that of the sockets both have.
struct Shared {
    port: u16,
    /// The queue of the stepper's thread. Each order comes with the channel for its answer.
    orders: mpsc::Sender<(Order, oneshot::Sender<Frame>)>,
    interrupt: Arc<Interrupt>,
    published: Mutex<Published>,
}

/// What the stepper last made known, so that a [`Status`] need not wait for it.
#[derive(Default)]
struct Published {
    files: Arc<Snapshot>,
    revision: u64,
    search: Option<Counts>,
}

const MAX_REQUEST_BYTES: usize = 32 << 20;

/// Serves until the process is ended. `listening` gets the page's address.
pub fn serve(mut stepper: Stepper, port: u16, listening: impl FnOnce(&str)) -> Answer<()> {
    let (runtime, listener, port) = listen(port)
        .map_err(|why| Problem::system(format!("cannot listen on port {port}: {why}")))?;

    let (orders, inbox) = mpsc::channel();
    let shared = Arc::new(Shared {
        port,
        orders,
        interrupt: stepper.spec.setup.interrupt.clone(),
        published: Mutex::default(),
    });
    let routes = routes(&shared);
    std::thread::spawn(move || runtime.block_on(axum::serve(listener, routes).into_future()));
    listening(&format!("http://127.0.0.1:{port}/"));

    // The page gets the remarks about the spec with its outline.
    stepper.remarks.retain(|remark| !stepper.spec.remarks.contains(remark));

    let first_session = stepper.session.clone();
    let mut unloadable = None;
    for (order, answer) in inbox {
        shared.interrupt.resume();

        // An error in the files stands until they change again.
        match stepper.refresh() {
            Ok(false) => {}
            Ok(true) => unloadable = None,
            Err(problem) => unloadable = Some(problem),
        }

        let mut frame = answer_order(&mut stepper, order, &first_session, &shared);
        if let Some(problem) = &unloadable {
            frame.unloadable = Failure::all_of(problem);
        }
        *shared.published() = Published {
            files: stepper.files.clone(),
            revision: stepper.revision,
            search: None,
        };

        // A page that has been closed needs no answer.
        let _ = answer.send(frame);
    }
    Ok(())
}

/// Opens a port on loopback. The port comes back too, since 0 asks for any that is free.
fn listen(port: u16) -> io::Result<(Runtime, tokio::net::TcpListener, u16)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    listener.set_nonblocking(true)?;
    let port = listener.local_addr()?.port();

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
    Ok((runtime, listener, port))
}

fn routes(shared: &Arc<Shared>) -> Router {
    Router::new()
        .route("/", get(async || Html(page::served())))
        .route("/api/run", post(run))
        .route("/api/status", get(status))
        .route("/api/cancel", post(cancel))
        .layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES))
        .layer(middleware::from_fn_with_state(shared.clone(), check_origin))
        .with_state(shared.clone())
}

/// Carries out an order on the stepper's thread, and describes where that leaves the stepper.
fn answer_order(
    stepper: &mut Stepper,
    mut order: Order,
    first: &Session,
    shared: &Shared,
) -> Frame {
    // A new tab opens the lesson that the server was started with, to get the first page's reply.
    if order.session.is_none()
        && order.command.is_empty()
        && let Some(name) = &first.lesson
    {
        order.command = format!(":lesson {name}");
    }

    let session = order.session.take().unwrap_or_else(|| first.clone());
    let lesson_before = session.lesson.clone();
    let outcome = carry_out(stepper, session, &order, shared);

    // To cancel the order is not to cancel the evaluations that draw its result.
    shared.interrupt.resume();

    let history = Story::of(stepper);
    let is_outdated = order.revision != stepper.revision || lesson_before != stepper.session.lesson;
    let spec = is_outdated.then(|| Outline::of(stepper));
    let with_graph = order.graph.unwrap_or(history.diagram.is_none());
    let moment = Moment::of(stepper, with_graph);

    let mut seen = FxHashSet::default();
    let mut remarks = std::mem::take(&mut stepper.remarks);
    remarks.retain(|remark| seen.insert(remark.clone()));

    Frame {
        session: stepper.session.clone(),
        revision: stepper.revision,
        spec,
        history,
        moment,
        remarks,
        errors: outcome.as_ref().err().map(Failure::all_of).unwrap_or_default(),
        reply: outcome.ok(),
        unloadable: Vec::new(),
    }
}

/// Restores `session`, and does there what the order asks.
fn carry_out(
    stepper: &mut Stepper,
    session: Session,
    order: &Order,
    shared: &Shared,
) -> Answer<Reply> {
    if session != stepper.session {
        stepper.restore(session)?;
    }

    if let Some(download) = &order.download {
        let text = match download {
            Download::Behaviour => stepper.trace_text(Format::Behaviour),
            Download::Page => page::recorded(stepper)?,
        };
        Ok(Reply::text(text))
    } else if let Some(text) = &order.load {
        stepper.open_trace_text(text, "that file")?;
        Ok(Reply::default())
    } else if order.command.trim().is_empty() {
        Ok(Reply::default())
    } else {
        stepper.run(&order.command, &mut |counts| shared.published().search = Some(counts))
    }
}

impl Shared {
    fn published(&self) -> MutexGuard<'_, Published> {
        self.published.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Hands an order to the stepper's thread, and waits for its frame.
async fn run(
    State(shared): State<Arc<Shared>>,
    Json(order): Json<Order>,
) -> Result<Json<Frame>, StatusCode> {
    let (sender, receiver) = oneshot::channel();
    shared
        .orders
        .send((order, sender))
        .map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    let frame = receiver.await.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    Ok(Json(frame))
}

async fn status(State(shared): State<Arc<Shared>>) -> Json<Status> {
    let published = shared.published();
    let progress = |Counts { distinct, depth, .. }| SearchProgress { distinct, depth };
    Json(Status {
        revision: published.revision,
        changed: published.files.is_stale(),
        search: published.search.map(progress),
    })
}

async fn cancel(State(shared): State<Arc<Shared>>) {
    shared.interrupt.cancel();
}

/// Refuses what another site could make a browser send: by a name that it points at loopback, or
/// from its own page.
async fn check_origin(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    if !is_from_own_page(&request, shared.port) {
        return (StatusCode::FORBIDDEN, "This server answers only its own page.\n").into_response();
    }

    let mut response = next.run(request).await;
    let protections = [
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
    ];
    for (name, value) in protections {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Whether the `Host` of a request names this server, and so does its `Origin` if it has one.
fn is_from_own_page(request: &Request, own_port: u16) -> bool {
    let is_ours = |authority: &str| {
        let (host, port) = authority.rsplit_once(':').unwrap_or((authority, "80"));
        ["127.0.0.1", "localhost"].contains(&host) && port == own_port.to_string()
    };
    let text_of = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or(""));

    let host = text_of(header::HOST);
    let origin = text_of(header::ORIGIN);
    host.is_some_and(is_ours)
        && origin.is_none_or(|origin| origin.strip_prefix("http://").is_some_and(is_ours))
}
